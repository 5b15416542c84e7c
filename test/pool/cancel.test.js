// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from '../core/everywhere.js'

describeEverywhere('cancelling', (attempt) => {
  it('starts no worker for a signal that has already aborted, and keeps its reason', async () => {
    const result = await attempt(async ({ pool }) => {
      const error = await pool.run(() => {}, [], { signal: AbortSignal.abort('why') }).catch((error) => error)
      return [error.name, error.cause, pool.stats().workers]
    })
    expect(result).toEqual(['AbortError', 'why', 0])
  })

  it('rejects a running call at once, and keeps a worker that finishes within the grace', async () => {
    const result = await attempt(async ({ pool, failure, retime, workerId, site }) => {
      retime(300, 60_000)
      const before = await workerId(pool)
      const stop = new AbortController()
      const work = async (url) => {
        postMessage('started')
        await fetch(url)
      }
      const error = await failure(
        pool.run(work, [site], { signal: stop.signal, onMessage: () => stop.abort() }),
      )
      return [error.name, pool.stats().busy, before === (await workerId(pool))]
    })
    expect(result).toEqual(['AbortError', 1, true])
  })

  it('terminates a worker that outlasts the grace, and serves the next call on a new one', async () => {
    const result = await attempt(async ({ pool, failure, workerId }) => {
      const before = await workerId(pool)
      const spin = () => {
        for (;;);
      }
      const [error, after] = await Promise.all([failure(pool.run(spin, [], { timeout: 10 })), workerId(pool)])
      return [error, before === after, pool.stats().workers]
    })
    expect(result).toEqual([{ name: 'TimeoutError', message: expect.stringContaining('10 ms') }, false, 1])
  })

  it('counts neither start-up nor the queue against timeout', async () => {
    const result = await attempt(async ({ pool, occupy, retime }) => {
      // Until the call is about to run, its timeout would fire at once.
      retime(50_000, 0)
      const freeing = occupy(pool)
      await null
      const call = pool.run(() => 'in time', [], { timeout: 50_000 })
      const free = await freeing
      retime()
      await free()
      return call
    })
    expect(result).toBe('in time')
  })

  it('lets a signal that aborts after its call harm no other call', async () => {
    const done = await attempt(async ({ pool, occupy, retime }) => {
      retime(300, 0)
      const stop = new AbortController()
      await pool.run(() => {}, [], { signal: stop.signal })
      const free = await occupy(pool)
      stop.abort()
      await new Promise((resolve) => setTimeout(resolve, 5))
      return (await free()).done
    })
    expect(done).toBe(true)
  })

  it.each(['starting', 'running'])(
    'rejects %s and waiting calls on terminate, and serves later ones',
    async (state) => {
      const result = await attempt(async ({ pool, failure }, state) => {
        if (state === 'running') await pool.run(() => {})
        const calls = [1, 2].map(() => failure(pool.run(() => new Promise(() => {}))))
        pool.terminate()
        const { workers, queued } = pool.stats()
        const later = pool.run(() => 'later')
        return [...(await Promise.all(calls)).map(({ name }) => name), workers, queued, await later]
      }, state)
      expect(result).toEqual(['AbortError', 'AbortError', 0, 0, 'later'])
    },
  )
})
