// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from '../core/everywhere.js'

describeEverywhere('a pool', (attempt) => {
  it('starts workers on demand, up to `size`, and counts them', async () => {
    const stats = await attempt(async ({ createPool, occupy }) => {
      const pool = createPool({ size: 2 })
      const stats = [pool.stats()]
      await pool.run(() => {})
      await pool.run(() => {})
      stats.push(pool.stats())
      const frees = await Promise.all([occupy(pool), occupy(pool)])
      const waiting = pool.run(() => {})
      stats.push(pool.stats())
      await Promise.all([waiting, ...frees.map((free) => free())])
      return [...stats, pool.stats()]
    })
    expect(stats).toEqual([
      { size: 2, workers: 0, busy: 0, idle: 0, queued: 0 },
      { size: 2, workers: 1, busy: 0, idle: 1, queued: 0 },
      { size: 2, workers: 2, busy: 2, idle: 0, queued: 1 },
      { size: 2, workers: 2, busy: 0, idle: 2, queued: 0 },
    ])
  })

  it('serves calls first in, first out, and skips those that were cancelled', async () => {
    const order = await attempt(async ({ pool }) => {
      const stop = new AbortController()
      const note = (n) => void (self.order ??= []).push(n)
      const calls = Array.from({ length: 600 }, (_, n) =>
        pool.run(note, [n], { signal: n % 3 ? undefined : stop.signal }),
      )
      stop.abort()
      // Made in the moment when the worker has just become free.
      await Promise.allSettled([...calls, calls[1].then(() => pool.run(note, [601]))])
      return pool.run(() => self.order)
    })
    expect(order).toEqual([...Array(602).keys()].filter((n) => n % 3))
  })

  it('gives each of many calls on many workers its own result', async () => {
    const results = await attempt(({ createPool }) => {
      const pool = createPool({ size: 3 })
      const later = (n) => new Promise((resolve) => setTimeout(resolve, n % 3, n))
      return Promise.all(Array.from({ length: 100 }, (_, n) => pool.run(later, [n])))
    })
    expect(results).toEqual([...Array(100).keys()])
  })

  it('takes workers in turn under round-robin', async () => {
    const turns = await attempt(async ({ createPool, workerId }) => {
      const pool = createPool({ size: 3, balance: 'round-robin' })
      const ids = []
      while (ids.length < 7) ids.push(await workerId(pool))
      return ids.map((id) => ids.indexOf(id))
    })
    expect(turns).toEqual([0, 1, 2, 0, 1, 2, 0])
  })

  it('takes the worker that has worked least under least-busy', async () => {
    const same = await attempt(async ({ createPool, occupy, workerId }) => {
      const pool = createPool({ size: 2 })
      const free = await occupy(pool)
      const light = await workerId(pool)
      // The clock jumps, so that the other worker has been busy for long.
      const now = performance.now.bind(performance)
      performance.now = () => now() + 50_000
      await free()
      delete performance.now
      return [(await workerId(pool)) === light, (await workerId(pool)) === light]
    })
    expect(same).toEqual([true, true])
  })

  it('ends a worker that has been idle for idleTimeout, but never a busy one', async () => {
    const result = await attempt(async ({ createPool, occupy, until }) => {
      const pool = createPool({ size: 2, idleTimeout: 20 })
      const free = await occupy(pool)
      await pool.run(() => {})
      await until(() => pool.stats().workers === 1)
      const { done } = await free()
      await until(() => !pool.stats().workers)
      return [done, await pool.run(() => 'new')]
    })
    expect(result).toEqual([true, 'new'])
  })

  it('takes Infinity for idleTimeout and timeout', async () => {
    const same = await attempt(async ({ createPool, workerId }) => {
      const pool = createPool({ idleTimeout: Infinity })
      const first = await workerId(pool)
      await pool.run(() => new Promise((resolve) => setTimeout(resolve, 10)), [], { timeout: Infinity })
      await new Promise((resolve) => setTimeout(resolve, 10))
      return first === (await workerId(pool))
    })
    expect(same).toBe(true)
  })

  it.each([0, 2])('rejects with LIMIT past a maxQueue of %i, and serves the rest', async (maxQueue) => {
    const [error, results] = await attempt(async ({ createPool, occupy, failure }, maxQueue) => {
      const pool = createPool({ size: 1, maxQueue })
      const free = await occupy(pool)
      const waiting = Array.from({ length: maxQueue }, () => pool.run(() => 'ok'))
      const error = await failure(pool.run(() => {}))
      await free()
      return [error, [...(await Promise.all(waiting)), await pool.run(() => 'ok')]]
    }, maxQueue)
    expect(error).toMatchObject({ code: 'LIMIT', message: expect.stringContaining('maxQueue') })
    expect(results).toEqual(Array(maxQueue + 1).fill('ok'))
  })
})
