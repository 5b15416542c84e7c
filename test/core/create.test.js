// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

// What valid calls give is compared with the original in simple-web-worker.test.js.
describeEverywhere('create', (attempt) => {
  it('runs the actions of postAll at the same time', async () => {
    const name = await attempt(async ({ createPool, failure }) => {
      let started = 0
      const func = () => new Promise(() => postMessage('started'))
      const actions = [
        { message: 'a', func },
        { message: 'b', func },
      ]
      const worker = createPool({ size: 2 }).create(actions, {
        onMessage: () => ++started === 2 && worker.terminate(),
      })
      return (await failure(worker.postAll())).name
    })
    expect(name).toBe('AbortError')
  })

  it('stops only its own calls on terminate, and works afterwards', async () => {
    const result = await attempt(async ({ pool, failure }) => {
      const worker = pool.create([
        { message: 'wait', func: (forever) => (forever ? new Promise(() => {}) : 'done') },
      ])
      const calls = [failure(worker.postMessage('wait', [true])), failure(worker.postMessage('wait'))]
      const other = pool.run(() => 'other')
      worker.terminate()
      return [
        ...(await Promise.all(calls)).map(({ name }) => name),
        await other,
        await worker.postMessage('wait'),
      ]
    })
    expect(result).toEqual(['AbortError', 'AbortError', 'other', 'done'])
  })

  it('refuses bad input whole, before it runs or registers any of it', async () => {
    const { errors, actions, workers } = await attempt(async ({ pool, failure }) => {
      const func = () => {}
      const worker = pool.create([{ message: 'a', func }])
      const misuses = [
        () => worker.postMessage('b'),
        () => worker.postMessage(),
        () => worker.postMessage('a', 1),
        () => worker.postAll(['a', 'b']),
        () => worker.postAll([[], []]),
        () => worker.postAll(['a', { message: 'a' }]),
        () => worker.postAll([{ message: 'a' }, { message: 'a', args: 1 }]),
        () => worker.postAll(null),
        () => worker.register([{ message: 'c', func }, { message: 'd' }]),
        () => worker.unregister(['a', 1]),
        () => pool.create({ message: 'a', func }),
        () => pool.create([null]),
        () => pool.create([], { transfer: [] }),
      ]
      const errors = await Promise.all(misuses.map(failure))
      return { errors, actions: worker.actions.map(({ message }) => message), workers: pool.stats().workers }
    })
    expect(errors.map(({ code }) => code)).toEqual(Array(13).fill('INVALID_CALL'))
    expect(errors[0].message).toBe('No action is registered for "b". Register it, or use one of: a.')
    expect({ actions, workers }).toEqual({ actions: ['a'], workers: 0 })
  })
})
