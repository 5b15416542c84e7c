// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

describeEverywhere('stream', (attempt) => {
  it('makes each value only when the loop asks for it', async () => {
    const log = await attempt(async ({ pool }) => {
      const log = []
      function* count(to) {
        for (let n = 0; n < to; n++) {
          postMessage(`made ${n}`)
          yield n
        }
      }
      const values = pool.stream(count, [3], { onMessage: (message) => log.push(message) })
      log.push(`${pool.stats().workers} workers`)
      for await (const n of values) {
        await new Promise((resolve) => setTimeout(resolve))
        log.push(`used ${n}`)
      }
      return log
    })
    expect(log).toEqual(['0 workers', 'made 0', 'used 0', 'made 1', 'used 1', 'made 2', 'used 2'])
  })

  it("runs the generator's clean-up and frees the worker when the loop is left", async () => {
    const result = await attempt(async ({ pool, retime }) => {
      retime(300, 60_000)
      async function* forever() {
        try {
          for (self.made = 1; ; self.made++) yield self.made
        } finally {
          self.cleaned = true
        }
      }
      for await (const n of pool.stream(forever)) if (n === 2) break
      return pool.run(() => [self.made, self.cleaned])
    })
    expect(result).toEqual([2, true])
  })

  it('stops a generator that is stuck between two values', async () => {
    const result = await attempt(async ({ pool }) => {
      const values = pool.stream(function* () {
        yield 1
        for (;;);
      })
      await values.next()
      const stuck = values.next()
      await values.return()
      return [(await stuck).done, await pool.run(() => 'free')]
    })
    expect(result).toEqual([true, 'free'])
  })

  it('gives the values before a throw, and then throws', async () => {
    const result = await attempt(async ({ stream, failure }) => {
      const values = stream(function* () {
        yield 1
        throw new RangeError('no more')
      })
      return [(await values.next()).value, await failure(values.next()), (await values.next()).done]
    })
    expect(result).toEqual([1, { name: 'RangeError', message: 'no more' }, true])
  })

  it('throws in the loop, and does not just end, when it is stopped from outside', async () => {
    const names = await attempt(async ({ pool, failure }) => {
      const names = []
      const controller = new AbortController()
      for (const stop of [() => controller.abort(), pool.terminate]) {
        const values = pool.stream(() => [1, 2, 3], [], names.length ? {} : { signal: controller.signal })
        await values.next()
        stop()
        names.push((await failure(values.next())).name)
      }
      return names
    })
    expect(names).toEqual(['AbortError', 'AbortError'])
  })

  it('takes its arguments at the call, and answers overlapping reads in order', async () => {
    const steps = await attempt(({ stream }) => {
      const list = [1, 2]
      const values = stream((given) => given, [list])
      list.push(3)
      return Promise.all([values.next(), values.next(), values.next()])
    })
    expect(steps.map(({ value, done }) => (done ? 'done' : value))).toEqual([1, 2, 'done'])
  })
})
