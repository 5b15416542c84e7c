import { createPool, defineStore, warmUp } from 'pinia-offload'
import { describe, expect, it, onTestFinished } from 'vitest'
import { watch } from 'vue'
import { freshPinia, offloaded, rejection, until } from './stores.js'

const state = () => ({ log: [], n: 0 })

const actions = {
  note(text) {
    this.log.push(text)
    return this.log.length
  },
  spin() {
    this.log.push('spin')
    this.$task.progress(1)
    for (;;);
  },
  async wait(signal = this.$task.signal) {
    this.log.push('wait')
    this.$task.progress(1)
    await new Promise((resolve) => signal.addEventListener('abort', resolve))
    globalThis.sawAbort = true
  },
  sawAbort: () => globalThis.sawAbort ?? false,
}

function ownPool(options) {
  const pool = createPool(options)
  onTestFinished(pool.terminate)
  return pool
}

const running = (store, name) => until(() => store.$offload[name].progress > 0)

describe('status', () => {
  it('shows pending, progress and the latest error', async () => {
    const store = offloaded(state, {
      work(fails) {
        this.$task.progress(0.5)
        if (fails) throw new Error('failed')
      },
    })
    const call = store.work(true)
    expect(store.$offload.work).toMatchObject({ pending: true, progress: 0, error: undefined })
    const error = await rejection(call)
    expect(store.$offload.work).toMatchObject({ pending: false, progress: 0.5, error })
    await store.work()
    expect(store.$offload.work.error).toBeUndefined()
  })

  it('thins out progress, and keeps its order and its last value', async () => {
    const store = offloaded(state, {
      count(to) {
        for (let i = 1; i <= to; i++) this.$task.progress(i)
      },
    })
    const seen = []
    watch(() => store.$offload.count.progress, seen.push.bind(seen), { flush: 'sync' })
    await store.count(1_000_000)
    const values = seen.filter((_value, index) => index % 3 === 0)
    expect(values).toEqual(values.toSorted((a, b) => a - b))
    expect(values.at(-1)).toBe(1_000_000)
    expect(values.length).toBeLessThan(10_000)
  })

  it('makes $task harmless on the main thread', async () => {
    const store = offloaded(state, actions, false)
    store.$task.progress(1)
    await store.$task.commit()
    expect([store.$task.signal.aborted, store.note('plain')]).toEqual([false, 1])
  })
})

describe('cancelling', () => {
  const ways = {
    'cancel()': (store) => store.$offload.spin.cancel(),
    'a signal': (_store, controller) => controller.abort(),
    'terminate()': (_store, _controller, pool) => pool.terminate(),
  }

  it.each(Object.keys(ways))('stops an endless loop by %s, and the next call works', async (way) => {
    const pool = ownPool({ size: 1 })
    const store = offloaded(state, actions, { pool })
    const controller = new AbortController()
    const call = store.spin(controller.signal)
    await running(store, 'spin')
    ways[way](store, controller, pool)
    expect((await rejection(call)).name).toBe('AbortError')
    await store.note('next')
    expect(store.log).toEqual(['next'])
    expect(store.$offload.spin).toMatchObject({ pending: false, error: undefined })
  })

  it('stops an endless loop by timeout', async () => {
    const offload = { spin: { timeout: 20 }, note: true }
    const store = defineStore('test', { state, actions, offload })(freshPinia())
    const [call, next] = [store.spin(), store.note('next')]
    expect((await rejection(call)).name).toBe('TimeoutError')
    // The clock began only once the action had.
    expect(store.$offload.spin.progress).toBe(1)
    expect(await next).toBe(1)
  })

  it('passes a live signal, and keeps a worker that finishes in time', async () => {
    const store = offloaded(state, actions, { pool: ownPool({ size: 1 }) })
    const controller = new AbortController()
    const call = store.wait(controller.signal)
    await running(store, 'wait')
    controller.abort()
    await rejection(call)
    expect(await store.sawAbort()).toBe(true)
    expect(await store.note('next')).toBe(1)
  })

  it('never starts a queued call', async () => {
    const store = offloaded(state, actions)
    const controller = new AbortController()
    const calls = [
      store.note('a'),
      store.spin(controller.signal),
      store.spin(AbortSignal.abort()),
      store.note('b'),
    ]
    controller.abort()
    const outcomes = await Promise.allSettled(calls)
    expect(outcomes.map(({ value, reason }) => value ?? reason.name)).toEqual([
      1,
      'AbortError',
      'AbortError',
      2,
    ])
    expect(store.$offload.spin.progress).toBe(0)
  })

  it('cancels every call on $dispose', async () => {
    const store = offloaded(state, actions)
    const calls = [store.wait(), store.note('queued')]
    await running(store, 'wait')
    store.$dispose()
    const errors = await Promise.all([...calls, store.note('late')].map(rejection))
    expect(errors.map(({ name }) => name)).toEqual(Array(3).fill('AbortError'))
    expect(store.log).toEqual([])
  })
})

describe('concurrency', () => {
  it('runs the calls of a store in call order', async () => {
    const store = offloaded(state, actions)
    const order = Array.from({ length: 200 }, (_, index) => index + 1)
    expect(await Promise.all(order.map((index) => store.note(index)))).toEqual(order)
  })

  it('lets only the last call of a `latest` action write', async () => {
    const store = offloaded(state, actions, { concurrency: 'latest' })
    const outcomes = await Promise.allSettled(['a', 'ab', 'abc'].map((text) => store.note(text)))
    expect(outcomes.map(({ reason }) => reason?.name)).toEqual(['AbortError', 'AbortError', undefined])
    expect(store.log).toEqual(['abc'])
  })

  it('runs `parallel` calls at the same time, and merges them', async () => {
    const meet = {
      meet(name, arrived) {
        this.log.push(name)
        Atomics.add(arrived, 0, 1)
        while (Atomics.load(arrived, 0) < 2);
      },
    }
    const store = offloaded(state, meet, { concurrency: 'parallel', pool: ownPool({ size: 2 }) })
    const arrived = new Int32Array(new SharedArrayBuffer(4))
    await Promise.all([store.meet('a', arrived), store.meet('b', arrived)])
    expect(store.log.toSorted()).toEqual(['a', 'b'])
  })

  it('lets a dedicated action tick for ever, holding up neither its store nor the pool', async () => {
    const pool = ownPool({ size: 1 })
    async function tick() {
      for (;;) {
        this.n = this.log.length + 1
        await this.$task.commit()
        await new Promise((resolve) => setTimeout(resolve, 5))
      }
    }
    const offload = { tick: { dedicated: true, pool }, note: { pool } }
    const store = defineStore('test', { state, actions: { ...actions, tick }, offload })(freshPinia())
    const clock = store.tick()
    await until(() => store.n === 1)
    await store.note('meanwhile')
    expect(await pool.run(() => 'free')).toBe('free')
    await until(() => store.n === 2)
    store.$offload.tick.cancel()
    expect((await rejection(clock)).name).toBe('AbortError')
    expect(store.n).toBe(2)
  })

  it('answers LIMIT past maxQueue', async () => {
    const store = offloaded(state, actions, { pool: ownPool({ size: 1, maxQueue: 2 }) })
    const outcomes = await Promise.allSettled([1, 2, 3, 4].map((index) => store.note(index)))
    expect(outcomes.map(({ value, reason }) => value ?? reason.code)).toEqual([1, 2, 3, 'LIMIT'])
  })
})

describe('$task.commit', () => {
  it('keeps what was committed before a throw, and nothing after', async () => {
    const store = offloaded(state, {
      async work() {
        this.log.push('kept')
        await this.$task.commit()
        this.log.push('lost')
        throw new Error('late')
      },
    })
    await rejection(store.work())
    expect(store.log).toEqual(['kept'])
  })

  it('loses nothing when it is not awaited', async () => {
    const store = offloaded(state, {
      async work() {
        this.$task.progress(1)
        this.log.push('a')
        const committed = this.$task.commit()
        this.log.push('b')
        await committed
      },
      read() {
        return [this.n, ...this.log]
      },
    })
    const call = store.work()
    await running(store, 'work')
    store.n = 5
    await call
    expect(await store.read()).toEqual([5, 'a', 'b'])
  })
})

describe('faults', () => {
  const crashes = {
    exit() {
      this.n++
      process.exit(3)
    },
    async stray() {
      this.n++
      await new Promise(() => setTimeout(() => JSON.parse('{')))
    },
  }

  it.each([
    ['exit', 'code 3'],
    ['stray', 'JSON'],
  ])('keeps the last commit after a worker dies by %s, and sends the state again', async (name, reason) => {
    const store = offloaded(state, { ...actions, ...crashes })
    await store.note('before')
    const [crash, next] = [store[name](), store.note('after')]
    expect(await rejection(crash)).toMatchObject({
      code: 'WORKER_FAILED',
      message: expect.stringContaining(reason),
    })
    await next
    expect(store.$state).toEqual({ n: 0, log: ['before', 'after'] })
  })
})

it('warmUp starts a worker and runs no action', async () => {
  const pool = ownPool()
  const store = offloaded(state, actions, { pool })
  await warmUp(store)
  expect(pool.stats().workers).toBe(1)
  await store.note('first')
  expect([pool.stats().workers, store.log]).toEqual([1, ['first']])
  expect((await rejection(warmUp({}))).code).toBe('INVALID_CALL')
})
