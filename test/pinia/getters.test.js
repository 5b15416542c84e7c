import { createTestingPinia } from '@pinia/testing'
import { reactiveComputed } from '@vueuse/core'
import { acceptHMRUpdate, mapState, storeToRefs } from 'pinia'
import { createPool, defineStore } from 'pinia-offload'
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { computed, createApp, createSSRApp, h, isReactive, nextTick, ref, shallowRef, triggerRef } from 'vue'
import { markRaw, reactive, toRaw, toRef, watch, watchEffect } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { callAndEdit, freshPinia, rejection, until } from '../store/stores.js'

const state = () => ({
  rows: [3, 1, 2].map((qty, id) => ({ id, qty, tags: new Set() })),
  least: 2,
  other: { n: 0 },
  note: '',
})
const getters = {
  visible: ({ rows, least }) => rows.filter((row) => row.qty >= least),
  total() {
    return this.visible.reduce((sum, row) => sum + row.qty + row.tags.size, 0)
  },
  where: ({ rows }) => ({ count: rows.length, isWorker: !globalThis.document, stamp: Math.random() }),
}
const actions = {
  scale(by) {
    for (const row of this.rows) row.qty *= by
  },
  annotate() {
    this.note += '!'
  },
}
const offload = { visible: true, total: true, where: true, scale: true, annotate: true }

const define = (more) => defineStore('table', { state, getters, actions, offload, ...more })
const table = (more) => define(more)(freshPinia())
const only = (getter, options = true, more = {}) =>
  table({ getters: { it: getter }, offload: { it: options }, ...more })

/** A getter's value for the present state. */
const settled = (store, name = 'it') => store.$offload[name].settled().then(() => store[name])

/** The getter has been computed by a worker, so our own noticing of writes has taken over from Vue's tracking. */
async function inWorker(store, ...names) {
  for (const name of names) await store.$offload[name].settled()
  return store
}

let warn
beforeEach(() => void (warn = vi.spyOn(console, 'warn').mockImplementation(() => {})))
afterEach(() => warn.mockRestore())

it('follows every row of a large state from its first read on, also through a plain getter', async () => {
  const store = table({
    state: () => ({ ...state(), rows: Array.from({ length: 3000 }, () => ({ qty: 1, extra: 0 })) }),
    getters: {
      extras: ({ rows }) => rows.reduce((sum, row) => sum + row.extra, 0),
      it() {
        return this.rows.reduce((sum, row) => sum + row.qty, 0) + this.extras
      },
    },
    offload: { it: true },
  })
  expect(store.it).toBe(3000)
  store.note = 'unread'
  expect(store.$offload.it.pending).toBe(false)
  store.rows[2999].qty++
  expect(store.$offload.it.pending).toBe(true)
  store.rows[2999].extra = 5
  expect(store.extras).toBe(5)
  expect(await settled(store)).toBe(3006)
})

describe.each([
  ['a small first read', 3, (store) => store.it],
  ['a large first read', 1500, (store) => store.it],
  ["a worker's result", 3, settled],
])('after %s', (_when, length, read) => {
  async function timeline() {
    // A quick first read is not handed over to a worker.
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0)
    const store = only(({ rows, notes }) => rows.reduce((sum, row) => sum + +row.date, notes.n), true, {
      state: () => ({
        rows: Array.from({ length }, () => ({ date: new Date(0) })),
        notes: markRaw({ n: 0 }),
      }),
    })
    const value = read(store)
    clock.mockRestore()
    expect(await value).toBe(0)
    return store
  }

  it.each([
    ["a row's field", (store) => (store.rows.at(-1).date.setTime(7), toRef(store.rows.at(-1), 'date'))],
    ['a key of the state', (store) => ((store.notes.n = 7), toRef(store.$state, 'notes'))],
    ['a key of the store', (store) => ((store.notes.n = 7), toRef(reactive(toRaw(store)), 'notes'))],
  ])('follows a triggerRef of %s', async (_what, edit) => {
    const store = await timeline()
    triggerRef(edit(store))
    expect(await settled(store)).toBe(7)
  })

  it('is waited for by settled() in a synchronous watcher', async () => {
    const store = await timeline()
    let value
    watch(
      () => store.rows.at(-1).date,
      () => (value = settled(store)),
      { flush: 'sync' },
    )
    store.rows.at(-1).date = new Date(7)
    expect(await value).toBe(7)
  })
})

it('computes the first read on the page, and later ones in a worker', async () => {
  const store = table()
  expect(store.where).toMatchObject({ count: 3, isWorker: false })
  expect(store.$offload.where.pending).toBe(false)
  store.rows.pop()
  expect(store.$offload.where.pending).toBe(true)
  expect(store.where.count).toBe(3)
  expect(await settled(store, 'where')).toMatchObject({ count: 2, isWorker: true })
  expect(store.$offload.where).toMatchObject({ pending: false, error: undefined })
  expect(warn).not.toHaveBeenCalled()
})

it('gives `initial` until the first result, as does a getter that reads it', async () => {
  const store = table({ offload: { visible: { initial: [] }, total: true, where: true } })
  expect([store.visible, store.total]).toEqual([[], 0])
  expect(store.where.count).toBe(3)
  expect(['visible', 'total', 'where'].map((name) => store.$offload[name].pending)).toEqual([
    true,
    true,
    false,
  ])
  expect(await settled(store, 'total')).toBe(5)
  expect(store.visible).toHaveLength(2)
})

it("holds the store's own reactive objects in a plain list", async () => {
  const store = await inWorker(table(), 'visible')
  expect(store.visible[1]).toBe(store.rows[2])
  expect(isReactive(store.visible)).toBe(false)
  store.visible[1].qty = 0
  expect(await settled(store, 'visible')).toEqual([store.rows[0]])
})

describe.each([
  ['after a first read', (store) => (void store.total, store)],
  ['after a worker has computed it', (store) => inWorker(store, 'total')],
])('%s', (_when, prepare) => {
  it.each([
    ['a field', (store) => store.rows[0].qty++, 6],
    ['a state key', (store) => (store.least = 0), 6],
    ['a list method', (store) => store.rows.shift(), 2],
    ['a cut', (store) => (store.rows.length = 1), 3],
    ['a Set', (store) => store.rows[0].tags.add('a'), 6],
    ['a deleted key', (store) => delete store.rows[0].qty, 2],
    ['$patch', (store) => store.$patch({ least: 3 }), 3],
    ['$state', (store) => (store.$state = { rows: [] }), 0],
  ])('notices %s', async (_what, write, total) => {
    const store = await prepare(table())
    write(store)
    expect(store.$offload.total.pending).toBe(true)
    expect(await settled(store, 'total')).toBe(total)
  })

  it('ignores other keys, and a write of the same value', async () => {
    const store = await prepare(table())
    store.note = 'x'
    store.other.n++
    store.other = { n: 5 }
    store.least = 2
    store.rows[0].qty = 3
    expect(store.$offload.total.pending).toBe(false)
  })

  it('follows $reset', async () => {
    const store = await prepare(table())
    store.least = 0
    await settled(store, 'total')
    store.$reset()
    expect(await settled(store, 'total')).toBe(5)
  })
})

it('notices refs, triggerRef and Maps in the state', async () => {
  const [count, list] = [ref(1), shallowRef([1])]
  const store = only((s) => s.nested.count + s.list.length + (s.byId.get('a') ?? 0), true, {
    state: () => ({ nested: { count }, list, byId: new Map() }),
  })
  expect(await settled(store)).toBe(2)
  count.value = 10
  expect(await settled(store)).toBe(11)
  list.value.push(2)
  triggerRef(list)
  expect(await settled(store)).toBe(12)
  store.byId.set('a', 100)
  expect(await settled(store)).toBe(112)
})

it('wakes nobody for a result that is the same', async () => {
  const store = only(({ rows }) => ({ big: rows.filter((row) => row.qty > 2), ids: new Set([1]) }))
  const woken = vi.fn()
  watch(() => store.it, woken)
  const before = store.it
  store.rows[1].qty = 0
  expect(await settled(store)).toBe(before)
  expect(woken).not.toHaveBeenCalled()
})

it.each([
  ['the result', (result) => result],
  ['a list in it', (result) => result.big],
  ['an object in it', (result) => result.sums[0]],
])('gives a new result, though it is the same, once %s is in the state', async (_name, partOf) => {
  const store = only(({ rows }) => ({ big: rows.filter((row) => row.qty > 2), sums: [{ n: 1 }] }))
  store.other = partOf(store.it)
  store.rows[1].qty = 0
  await settled(store)
  for (const key of Object.keys(store.other)) delete store.other[key]
  expect(await settled(store)).toEqual({ big: [store.rows[0]], sums: [{ n: 1 }] })
})

it('wakes the readers of rows that Vue does not observe', async () => {
  const rows = shallowRef([{ n: 1 }])
  const store = only((s) => [...s.rows], true, { state: () => ({ rows }) })
  let shown
  watchEffect(() => (shown = store.it[0].n))
  rows.value[0].n = 2
  triggerRef(rows)
  await settled(store)
  await nextTick()
  expect(shown).toBe(2)
})

it('lands getters together, and with the commit that changed them', async () => {
  const store = table()
  const seen = []
  const snapshot = () => [store.rows[0].qty, store.visible.length, store.total].join()
  watch(snapshot, (now) => seen.push(now), { flush: 'sync' })
  await store.scale(2)
  await store.scale(2)
  expect(store.$offload.total.pending).toBe(false)
  store.least = 9
  await settled(store, 'total')
  expect(seen).toEqual(['6,3,12', '12,3,24', '12,1,12'])
})

it('is current after a commit that writes to refs', async () => {
  function work() {
    this.count++
    this.list.push(1)
  }
  const store = table({
    state: () => ({ count: ref(1), list: shallowRef([]) }),
    getters: { it: ({ count, list }) => count + list.length },
    actions: { work },
    offload: { it: true, work: true },
  })
  for (const sum of [3, 5]) {
    void store.it
    await store.work()
    expect([store.it, store.$offload.it.pending]).toEqual([sum, false])
  }
})

it('still notices the rows that a rejected commit would have replaced', async () => {
  function rebuild() {
    this.$task.progress(1)
    this.rows = this.rows.map((row) => ({ ...row }))
    this.note = 'worker'
  }
  const store = await inWorker(
    table({ actions: { rebuild }, offload: { total: true, rebuild: true } }),
    'total',
  )
  expect((await rejection(callAndEdit(store, 'rebuild', () => (store.note = 'page')))).code).toBe('CONFLICT')
  store.rows[0].qty = 10
  expect(await settled(store, 'total')).toBe(12)
})

it('leaves a getter alone when an action changes other keys', async () => {
  const store = table()
  const first = store.where
  await store.annotate()
  await store.annotate()
  expect(store.where).toBe(first)
})

it('is current after actions even if nobody has read it between them', async () => {
  const store = table()
  void store.total
  for (let i = 0; i < 3; i++) await store.scale(2)
  expect(store.total).toBe(48)
})

it('computes nothing that nobody reads', async () => {
  const pool = createPool({ inline: true })
  onTestFinished(pool.terminate)
  const [read, unread, left] = [1, 2, 3].map(() => vi.fn(({ least }) => least))
  const options = { pool }
  const store = table({
    getters: { read, unread, left },
    offload: { read: options, unread: options, left: options },
  })
  watchEffect(() => store.read)
  watchEffect(() => store.left)()
  for (let i = 0; i < 100; i++) store.least++
  expect(await settled(store, 'read')).toBe(102)
  expect([read, unread, left].map((getter) => getter.mock.calls.length)).toEqual([2, 0, 1])
})

it('keeps landing results while writes go on', async () => {
  const store = only(({ least }) => least)
  const seen = []
  watch(
    () => store.it,
    (value) => seen.push(value),
  )
  while (seen.length < 5) {
    store.least++
    await new Promise(setImmediate)
  }
  expect(seen).toEqual(seen.toSorted((a, b) => a - b))
  expect(await settled(store)).toBe(store.least)
})

it('goes on while an action runs for long', async () => {
  const hang = () => new Promise(() => {})
  const store = table({ actions: { hang }, offload: { total: true, hang: true } })
  void store.total
  store.hang().catch(() => {})
  store.least = 0
  expect(await settled(store, 'total')).toBe(6)
})

it('is current inside an offloaded action', async () => {
  function work() {
    this.least = 0
    return this.total
  }
  const store = table({ actions: { work }, offload: { visible: true, total: true, work: true } })
  void store.total
  expect(await store.work()).toBe(6)
})

it('throws on each read until its inputs change', async () => {
  const store = only(({ least }) => {
    if (least < 0) throw new RangeError('negative')
    return least
  })
  void store.it
  store.least = -1
  await store.$offload.it.settled()
  for (let i = 0; i < 3; i++) expect(() => store.it).toThrow(RangeError)
  expect(store.$offload.it.error.message).toBe('negative')
  store.least = 7
  expect(await settled(store)).toBe(7)
  expect(store.$offload.it.error).toBeUndefined()
  expect(warn).not.toHaveBeenCalled()
})

const outside = ref(10)
it.each([
  [
    'returns a function',
    ({ least }) =>
      () =>
        least,
    (value) => value(),
    'NOT_CLONEABLE',
  ],
  ['uses an outer name', ({ least }) => least + outside.value - 10, Number, 'MISSING_SCOPE'],
  ['throws only there', ({ least }) => globalThis.document.body && least, Number, 'MISSING_SCOPE'],
  [
    'kills its worker',
    ({ least }) => (globalThis.document ? least : process.exit()),
    Number,
    'WORKER_FAILED',
  ],
])('is computed on the page, and says why once, if it %s', async (_what, getter, unwrap, code) => {
  const store = only(getter)
  void store.it
  store.least = 5
  expect(unwrap(await settled(store))).toBe(5)
  store.least = 6
  expect(unwrap(store.it)).toBe(6)
  expect(store.$offload.it).toMatchObject({ pending: false, error: { code } })
  expect(warn.mock.calls).toEqual([[expect.stringContaining('table.it is computed on the page')]])
})

it('is computed on the page after a timeout, or a read outside `pick`', async () => {
  const slow = ({ least }) => {
    while (!globalThis.document);
    return least
  }
  const store = table({
    getters: { slow, greedy: ({ least }) => least },
    offload: { slow: { timeout: 20 }, greedy: { pick: ['rows'] } },
  })
  expect([await settled(store, 'slow'), await settled(store, 'greedy')]).toEqual([2, 2])
  expect(store.$offload.slow.error.name).toBe('TimeoutError')
  expect(store.$offload.greedy.error.message).toContain('Add it to `pick`')
})

it("does not fail an action's call by being unable to cross", async () => {
  const store = table({
    getters: {
      it:
        ({ rows }) =>
        () =>
          rows[0].qty,
    },
    offload: { it: true, scale: true },
  })
  void store.it
  await store.scale(2)
  expect((await settled(store))()).toBe(6)
})

it('commits what it writes by sorting in place', async () => {
  const store = table({
    getters: {
      it: ({ rows, least }) => rows.sort((a, b) => (a.qty - b.qty) * least),
      first: ({ rows }) => rows[0].qty,
    },
    offload: { it: true, first: true },
  })
  watchEffect(() => [store.it, store.first])
  store.least = -1
  expect(await settled(store)).toBe(store.rows)
  expect(store.rows.map(({ qty }) => qty)).toEqual([3, 2, 1])
  expect(await settled(store, 'first')).toBe(3)
  expect(store.$offload.it).toMatchObject({ pending: false, error: undefined })
})

it('leaves to the page a getter that writes each time it runs', async () => {
  const store = only(({ rows, least }) => least && rows.reverse()[0].id)
  expect(store.it).toBe(2)
  store.least++
  expect(await settled(store)).toBe(0)
  expect(store.rows.map(({ id }) => id)).toEqual([0, 1, 2])
  expect(store.$offload.it.error.message).toContain('changes the state each time')
})

it('outlives its replica', async () => {
  const pool = createPool()
  const store = await inWorker(table({ offload: { total: { pool } } }), 'total')
  pool.terminate()
  store.rows[0].qty = 10
  expect(await settled(store, 'total')).toBe(12)
  pool.terminate()
})

it('works with storeToRefs and mapState in a mounted app', async () => {
  const [pinia, useTable, root] = [freshPinia(), define(), document.createElement('div')]
  const store = useTable(pinia)
  const { total } = storeToRefs(store)
  const app = createApp({
    computed: mapState(useTable, ['visible']),
    render: ({ visible }) => `${visible.length} ${total.value} ${store.$offload.total.pending}`,
  })
  app.use(pinia).mount(root)
  store.least = 0
  await nextTick()
  expect(root.textContent).toBe('2 5 true')
  await until(() => !store.$offload.total.pending)
  await nextTick()
  expect(root.textContent).toBe('3 6 false')
  app.unmount()
})

it('renders to a string and hydrates with its value, whatever `initial` is', async () => {
  const useTable = define({ offload: { total: { initial: -1 } } })
  const appWith = (pinia) => createSSRApp({ render: () => h('p', useTable().total) }).use(pinia)
  const root = document.createElement('div')
  root.innerHTML = await renderToString(appWith(freshPinia()))
  expect(root.innerHTML).toBe('<p>5</p>')

  const pinia = freshPinia()
  const app = appWith(pinia)
  expect(useTable(pinia).total).toBe(5)
  app.mount(root)
  useTable(pinia).least = 0
  await settled(useTable(pinia), 'total')
  await nextTick()
  expect(root.innerHTML).toBe('<p>6</p>')
  expect(warn).not.toHaveBeenCalled()
})

it('hydrates with the present value when an input is written after the first read', async () => {
  const useTable = define({ offload: { total: true } })
  const App = {
    setup() {
      const table = useTable()
      const before = table.total
      table.least = 0
      return () => h('p', [before, table.total].join())
    },
  }
  const root = document.createElement('div')
  root.innerHTML = await renderToString(createSSRApp(App).use(freshPinia()))
  createSSRApp(App).use(freshPinia()).mount(root)
  expect(root.innerHTML).toBe('<p>5,6</p>')
  expect(warn).not.toHaveBeenCalled()
})

it('takes the new code in a hot update', async () => {
  const version = (text) => define({ getters: { it: text }, offload: { it: true } })
  const useOld = version(({ least }) => `old ${least}`)
  const store = await inWorker(useOld(freshPinia()), 'it')
  acceptHMRUpdate(useOld, { data: {} })({ useNew: version(({ least }) => `new ${least}`) })
  expect(store.it).toBe('new 2')
  for (const least of [3, 4]) {
    store.least = least
    expect(await settled(store)).toBe(`new ${least}`)
  }
})

it('settles, and stays right, once the store is disposed', async () => {
  const store = await inWorker(table(), 'total')
  store.least = 0
  const waiting = store.$offload.total.settled()
  store.$dispose()
  await waiting
  expect([store.total, store.$offload.total.pending]).toEqual([6, false])
})

it.each([
  ['the place of a match', ({ least }) => `${' '.repeat(least)}a`.match(/a/), (match) => match.index],
  ['a property of a Map', ({ least }) => Object.assign(new Map(), { least }), (map) => map.least],
  ['a symbol key', ({ least }) => ({ [Symbol.for('n')]: least }), (held) => held[Symbol.for('n')]],
  ['a hole', ({ least }) => (least > 2 ? [undefined] : Array(1)), (list) => 2 + Object.keys(list).length],
  [
    'which objects are one',
    ({ least }) => (least > 2 ? Array(2).fill({}) : [{}, {}]),
    ([a, b]) => 2 + (a === b),
  ],
])('shows a result that differs from the last only in %s', async (_what, getter, read) => {
  const store = only(getter)
  expect(read(await settled(store))).toBe(2)
  store.least = 3
  expect(read(await settled(store))).toBe(3)
})

it('follows writes after the state of the whole Pinia was replaced by an equal one', async () => {
  const store = await inWorker(
    only(({ least }) => least * 2),
    'it',
  )
  store._p.state.value = { table: { ...store.$state } }
  for (const least of [2, 3, 4]) {
    store.least = least
    expect(await settled(store)).toBe(least * 2)
  }
})

it.each([
  [{ first: true, visible: true }, false],
  [{ first: true, visible: true }, true],
  [{ visible: true, first: true }, true],
])('throws for what another getter has come to give: %j, rendered: %s', async (offload, isRendered) => {
  const store = table({ getters: { ...getters, first: (store) => store.visible[0].qty }, offload })
  if (isRendered) onTestFinished(watchEffect(() => store.visible))
  expect(store.first).toBe(3)
  store.least = 9
  await expect(settled(store, 'first')).rejects.toThrow(TypeError)
  store.least = 0
  expect(await settled(store, 'first')).toBe(3)
  expect(store.$offload.first.error).toBeUndefined()
  expect(warn).not.toHaveBeenCalled()
})

it('ends on the page if it reads itself, as a rest pattern does', async () => {
  const store = only(({ least, ...rest }) => least + rest.other.n)
  expect(store.it).toBe(2)
  store.least = 3
  expect(await settled(store)).toBe(3)
})

it("is pending after a first read that met another store's pending getter", async () => {
  const pinia = freshPinia()
  const inner = await inWorker(define()(pinia), 'total')
  const outer = defineStore('outer', { getters: { it: () => inner.total }, offload: { it: true } })(pinia)
  inner.least = 0
  expect([inner.total, outer.it, outer.$offload.it.pending]).toEqual([5, 5, true])
})

it('stays on the page if it reads an object that works its fields out', async () => {
  const least = ref(1)
  const store = only(({ limits }) => limits.least, true, {
    state: () => ({ limits: reactiveComputed(() => ({ least: least.value })) }),
  })
  expect(await settled(store)).toBe(1)
  least.value = 2
  expect(await settled(store)).toBe(2)
  expect(store.$offload.it.error.code).toBe('NOT_CLONEABLE')
})

it('is a plain getter in a testing Pinia', () => {
  const store = define()(createTestingPinia({ createSpy: vi.fn }))
  expect(store.total).toBe(5)
  store.least = 0
  expect(store.total).toBe(6)
  store.visible = []
  expect(store.total).toBe(0)
})

it("says that a setup store's computed needs the plugin", () => {
  function setup() {
    const n = ref(1)
    return { n, double: computed({ get: () => n.value * 2, set: (value) => (n.value = value / 2) }) }
  }
  const store = defineStore('setup', setup, { offload: { double: true } })(freshPinia())
  store.double = 8
  expect([store.n, store.double]).toEqual([4, 8])
  expect(store.$offload.double.error.message).toContain('bundler plugin')
})

it.each([
  [{ totl: true }, 'Its getters are: visible, total, where'],
  [{ total: { conflict: 'main' } }, 'offload.total (a getter): unknown option "conflict"'],
  [{ scale: { initial: 0 } }, 'offload.scale (an action): unknown option "initial"'],
  [{ total: 'main' }, 'no action "total"'],
])('refuses %j', (offload, message) => {
  expect(() => define({ offload })).toThrow(message)
})
