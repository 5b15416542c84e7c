import { createPool, defineStore } from 'pinia-offload'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { watch } from 'vue'
import { freshPinia, rejection, until } from '../stores.js'

/** `onPage` are the page calls. All of `inWorker` are offloaded with `options`. */
function storeWith(onPage, inWorker, options = {}, more = {}) {
  const offload = Object.fromEntries([
    ...Object.keys(onPage).map((name) => [name, 'main']),
    ...Object.keys(inWorker).map((name) => [name, options]),
    ...Object.keys(more.getters ?? {}).map((name) => [name, options]),
  ])
  const state = () => ({ loading: false, rows: [], problem: null, n: 0 })
  return defineStore('test', { state, actions: { ...onPage, ...inWorker }, offload, ...more })(freshPinia())
}

/** A page call that ends when the test says so. */
function gate() {
  const made = { calls: [] }
  let onCall
  made.fn = () => new Promise((resolve, reject) => (made.calls.push({ resolve, reject }), onCall?.()))
  made.reached = async (count = 1) => {
    while (made.calls.length < count) await new Promise((resolve) => (onCall = resolve))
    return made.calls[count - 1]
  }
  return made
}

async function load() {
  this.loading = true
  try {
    const { data } = await this.request()
    this.rows = data.map((each) => each * 2 + this.n)
  } catch (error) {
    this.problem = error.response?.status ?? error.name
    throw error
  } finally {
    this.loading = false
  }
}

it("lands the writes before the call, and sees the page's edits after it", async () => {
  const request = gate()
  const store = storeWith({ request: request.fn }, { load })
  const call = store.load()
  const { resolve } = await request.reached()
  expect(store.loading).toBe(true)
  store.n = 100
  resolve({ data: [1, 2], config: { validate() {} }, request: document.body })
  await call
  expect(store.$state).toEqual({ loading: false, rows: [102, 104], problem: null, n: 100 })
})

it("keeps what catch and finally wrote, and rejects with the page's own error", async () => {
  const error = Object.assign(new (class Refused extends Error {})('no'), {
    response: { status: 422, retry() {} },
  })
  const store = storeWith({ request: () => Promise.reject(error) }, { load })
  expect(await rejection(store.load())).toBe(error)
  expect(store.$state).toMatchObject({ loading: false, problem: 422 })
})

it.each([
  ['a cancel', {}, (store) => store.$offload.load.cancel(), 'AbortError'],
  ['a timeout', { timeout: 200 }, () => {}, 'TimeoutError'],
])('is rejected in the worker by %s', async (_what, options, stop, name) => {
  const request = gate()
  const store = storeWith({ request: request.fn }, { load }, options)
  const failure = rejection(store.load())
  await request.reached()
  stop(store)
  expect((await failure).name).toBe(name)
  expect(store.$state).toMatchObject({ loading: false, problem: 'AbortError' })
})

it('makes the calls that are not awaited in order, with their arguments as they were', async () => {
  const seen = []
  function work() {
    const entry = { step: 1 }
    this.log(entry)
    entry.step++
    this.rows.push({ id: 7 })
    this.log(this.rows[0], { text: this.translate('done') })
  }
  const store = storeWith(
    { log: (...args) => seen.push(args), translate: (key) => key.toUpperCase() },
    { work },
  )
  await store.work()
  expect(seen).toEqual([[{ step: 1 }], [{ id: 7 }, { text: 'DONE' }]])
})

it("passes an object of the state as the store's own, and the page calls it at once", async () => {
  async function work() {
    this.rows.push({ id: 1 })
    return (await this.isFirst(this.rows[0])) && (await this.first()) === this.rows[0]
  }
  const onPage = {
    isFirst(row) {
      return row === this.rows[0]
    },
    first() {
      return this.rows[0]
    },
  }
  const store = storeWith(onPage, { work })
  expect(store.first()).toBeUndefined()
  expect(await store.work()).toBe(true)
})

it('refuses a result that is used at once', async () => {
  function work() {
    this.n = this.rate() * 2
  }
  const store = storeWith({ rate: () => 2 }, { work })
  expect((await rejection(store.work())).message).toMatch(/"rate" runs on the page.*Await it/)
  expect(store.n).toBe(0)
})

it('rejects with what a call throws that nobody awaits', async () => {
  function work() {
    this.toast()
  }
  const store = storeWith({ toast: () => JSON.parse('{') }, { work })
  expect(await rejection(store.work())).toBeInstanceOf(SyntaxError)
})

it('returns without waiting for a `then`, and still lands what that writes', async () => {
  const request = gate()
  function work() {
    this.request().then((n) => (this.n = n))
    return 'started'
  }
  const store = storeWith({ request: request.fn }, { work })
  expect(await store.work()).toBe('started')
  request.calls[0].resolve(5)
  await until(() => store.n === 5)
})

describe('while an action waits for the page, in a pool of one', () => {
  function poolOfOne() {
    const pool = createPool({ size: 1 })
    onTestFinished(pool.terminate)
    return pool
  }
  function add() {
    return ++this.n
  }

  it("the store's other calls and its getters go ahead", async () => {
    const request = gate()
    const getters = { double: ({ n }) => n * 2 }
    const store = storeWith({ request: request.fn }, { load, add }, { pool: poolOfOne() }, { getters })
    const call = store.load()
    const { resolve } = await request.reached()
    await store.add()
    await store.$offload.double.settled()
    expect(store.double).toBe(2)
    resolve({ data: [0] })
    await call
    expect(store.rows).toEqual([1])
  })

  it('the page call can call offloaded actions of the same store', async () => {
    async function descend(depth) {
      this.n++
      return depth ? 1 + (await this.again(depth - 1)) : 0
    }
    function again(depth) {
      return this.descend(depth)
    }
    const store = storeWith({ again }, { descend }, { pool: poolOfOne() })
    expect([await store.descend(5), store.n]).toEqual([5, 6])
  })

  it('many such actions share the worker, and take turns without a conflict', async () => {
    const [request, pool] = [gate(), poolOfOne()]
    async function count() {
      this.n++
      await Promise.all([this.request(), this.request()])
      this.n++
    }
    const store = storeWith({ request: request.fn }, { count }, { pool })
    const calls = Array.from({ length: 10 }, () => store.count())
    await request.reached(20)
    expect([store.n, pool.stats().workers]).toEqual([10, 1])
    for (const { resolve } of request.calls.reverse()) resolve()
    await Promise.all(calls)
    expect(store.n).toBe(20)
  })

  it.each([
    ['the store is disposed', (store) => store.$dispose()],
    ['its pool is terminated', (_store, pool) => pool.terminate()],
  ])('it rejects if %s', async (_what, end) => {
    const [request, pool] = [gate(), poolOfOne()]
    const store = storeWith({ request: request.fn }, { load }, { pool })
    const failure = rejection(store.load())
    await request.reached()
    end(store, pool)
    expect((await failure).name).toBe('AbortError')
  })
})

describe('transaction: false', () => {
  const options = { transaction: false }

  it('lands the writes at each await that waits, also through an object that it holds', async () => {
    async function work() {
      const { rows } = this
      for (let step = 1; step <= 3; step++) {
        rows.push(step)
        await null
        rows.push(-step)
        await new Promise((resolve) => setTimeout(resolve, 200))
      }
    }
    const store = storeWith({}, { work }, options)
    const seen = []
    watch(
      () => store.rows.length,
      (length) => seen.push(length),
      { flush: 'sync' },
    )
    await store.work()
    expect(seen.at(-1)).toBe(6)
    expect(seen.length).toBeGreaterThan(1)
    expect(seen.filter((length) => length % 2)).toEqual([])
  })

  it("sees the page's edits while it waits", async () => {
    async function work() {
      this.loading = true
      while (this.loading) await new Promise((resolve) => setTimeout(resolve, 1))
      this.n++
    }
    const store = storeWith({}, { work }, options)
    const call = store.work()
    await until(() => store.loading)
    store.$patch({ loading: false, n: 10 })
    await call
    expect(store.n).toBe(11)
  })

  it('keeps its writes when it throws', async () => {
    function work() {
      this.n = 1
      throw new RangeError('late')
    }
    const store = storeWith({}, { work }, options)
    const onError = vi.fn()
    store.$onAction(({ onError: listen }) => listen(() => onError(store.n)))
    expect(await rejection(store.work())).toBeInstanceOf(RangeError)
    expect(onError).toHaveBeenCalledWith(1)
  })
})

it.each([
  [true, [expect.stringContaining('"save" runs later')]],
  [false, []],
])(
  'says if an argument of a call that is not awaited changes before it is made: %s',
  async (changes, said) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const pool = createPool({ inline: true })
    onTestFinished(() => (warn.mockRestore(), pool.terminate()))
    function work(changes) {
      this.rows.push({ isDirty: true })
      this.n++
      this.save({ rows: this.rows })
      if (changes) this.rows[0].isDirty = false
      this.n++
    }
    await storeWith({ save() {} }, { work }, { pool }).work(changes)
    expect(warn.mock.calls.map(String)).toEqual(said)
  },
)

it.each([
  ['n', (store) => store.n++, 1],
  ['rows', (store) => store.rows.push(1), 1],
  ['rows', (store) => (store.rows = []), 1],
  ['rows', (store) => store.rows[0].tags.add('new'), 1],
  ['rows', (store) => store.n++, 0],
  ['n', (store) => store.rows.push(1), 0],
])('says if `%s` is read after a call that is not awaited and does %s', async (key, change, count) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  function work(key) {
    this.change()
    return String(this[key])
  }
  const store = storeWith({ change: () => void change(store) }, { work })
  store.rows.push({ tags: new Set() })
  await store.work(key)
  expect(warn.mock.calls.map(String)).toEqual(
    Array(count).fill(expect.stringContaining(`test.work used \`${key}\` after a page call`)),
  )
})

it('needs no timer in an inline worker, so a test may fake them', async () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const pool = createPool({ inline: true })
  const store = storeWith({ request: async () => ({ data: [1] }) }, { load }, { pool })
  await store.load()
  expect(store.rows).toEqual([2])
})
