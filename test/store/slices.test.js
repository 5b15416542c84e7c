// Large data is compared and sent in slices, between which the page can write.
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { markRaw, shallowRef, toRaw, triggerRef } from 'vue'
import { Reader } from '../../src/replica/reader'
import { Slices } from '../../src/store/sync/slices'
import { callAndEdit, offloaded, rejection } from './stores.js'

const SIZE = 30_000
const makeRows = (length = SIZE) => Array.from({ length }, (_, id) => ({ id, n: 0 }))

/** Runs `write` in task after task until the call has ended. */
async function whileWriting(call, write) {
  let isOver = false
  const ended = call.finally(() => (isOver = true))
  while (!isOver) await new Promise(setImmediate).then(() => isOver || write())
  return ended
}

it('lets other tasks run between slices', async () => {
  const slices = new Slices({ ms: 0 })
  let tasks = 0
  async function pauseOften() {
    while (slices.pauses < 100) await slices.pauseBefore(Infinity)
  }
  await whileWriting(pauseOften(), () => tasks++)
  slices.close()
  expect(tasks).toBeGreaterThan(40)
})

it('gives the action the state of one moment, however the page writes meanwhile', async () => {
  const store = offloaded(() => ({ rows: makeRows(), byId: new Map(makeRows().entries()), count: 0 }), {
    look() {
      return [this.count, this.rows[0].n, this.rows.at(-1).n, this.byId.get(0).n, this.rows.length - 30_000]
    },
  })
  function write() {
    store.rows[0].n = store.byId.get(0).n = ++store.count
    store.rows.push({ n: store.count })
  }
  for (let call = 0; call < 3; call++) expect(new Set(await whileWriting(store.look(), write)).size).toBe(1)
})

it('does so for objects that Vue does not observe, on their first transfer', async () => {
  const rows = makeRows()
  const store = offloaded(() => ({ rows: shallowRef(rows) }), {
    look() {
      return this.rows[0].n - this.rows.at(-1).n
    },
  })
  expect(await whileWriting(store.look(), () => (rows[0].n = ++rows.at(-1).n))).toBe(0)
})

describe('a write that Vue does not see, behind the comparison', () => {
  async function afterTasks(count) {
    while (count--) await new Promise(setImmediate)
  }
  const bump = (store) => store.version++

  it.each([
    ['triggerRef', shallowRef, (_store, held) => triggerRef(held)],
    ['a counter beside markRaw', markRaw, bump],
    ['a counter beside toRaw', (rows) => rows, bump],
  ])('reaches a getter if it is announced by %s', async (_name, hold, announce) => {
    const rows = makeRows(100_000)
    const held = hold(rows)
    const getters = { first: (state) => (state.version, state.rows[0].n) }
    const store = offloaded(() => ({ rows: held, version: 0 }), {}, true, {
      getters,
      offload: { first: true },
    })
    await store.$offload.first.settled()
    for (let tasks = 0; tasks < 6; tasks++) {
      bump(store)
      const earlier = store.$offload.first.settled()
      await afterTasks(tasks)
      rows[0].n++
      announce(store, held)
      await Promise.all([earlier, store.$offload.first.settled()])
      expect(store.first).toBe(tasks + 1)
    }
  })

  it('reaches an action together with the write that announces it', async () => {
    const store = offloaded(() => ({ rows: markRaw(makeRows(100_000)), version: 0 }), {
      lag() {
        return this.version - this.rows[0].n
      },
    })
    await store.lag()
    for (let tasks = 0; tasks < 6; tasks++) {
      const call = store.lag()
      await afterTasks(tasks)
      store.rows[0].n = ++store.version
      expect(await call).toBe(0)
    }
  })
})

it.each([
  ['list', () => makeRows(), (list) => (list[20_000] = 'new'), (list) => list[20_000]],
  ['Map', () => new Map(makeRows().entries()), (map) => map.set(20_000, 'new'), (map) => map.get(20_000)],
  ['Set', () => new Set(makeRows()), (set) => set.add('new'), (set) => [...set].at(-1)],
  ['dictionary', () => ({ ...makeRows() }), (all) => (all[20_000] = 'new'), (all) => all[20_000]],
])('finds one change in a long %s', async (_kind, make, write, read) => {
  function copy() {
    return structuredClone(this.data)
  }
  const store = offloaded(() => ({ data: make() }), { copy })
  await store.copy()
  write(store.data)
  expect(read(await store.copy())).toBe('new')
})

const clearing = () =>
  offloaded(() => ({ rows: makeRows() }), {
    clear() {
      this.$task.progress(1)
      this.rows = []
    },
  })

it('finds a raw edit of one of many rows that the action drops', async () => {
  const store = clearing()
  const call = callAndEdit(store, 'clear', () => (toRaw(store.rows[20_000]).n = 1))
  expect((await rejection(call)).code).toBe('CONFLICT')
})

it('finds an edit of such a row that comes after the row was compared', async () => {
  const store = clearing()
  const { rows } = store
  let edited
  // Each task takes back the edit of the task before, so only the last one before the commit counts.
  function moveEdit() {
    if (edited === undefined) return
    rows[edited].n = 0
    rows[(edited = (edited + 1) % 400)].n = 1
  }
  const call = callAndEdit(store, 'clear', () => (rows[(edited = 0)].n = 1))
  expect((await whileWriting(rejection(call), moveEdit)).code).toBe('CONFLICT')
})

describe.each([
  ['list', () => makeRows(), (list) => (list[5] = { ...list[5] })],
  ['Map', () => new Map(makeRows().entries()), (map) => map.set(5, { ...map.get(5) })],
  ['dictionary', () => ({ ...makeRows() }), (all) => (all[5] = { ...all[5] })],
])('an edit of a row in a long %s', (_kind, make, replaceRow) => {
  const rowOf = (data) => data.get?.(5) ?? data[5]
  const editing = () =>
    offloaded(() => ({ data: make(), version: 0 }), {
      edit() {
        this.$task.progress(1)
        ;(this.data.get?.(5) ?? this.data[5]).n = 1
      },
    })

  /** Calls the action, and writes right after its commit has found the container unchanged. */
  function writeBehindComparison(store, write) {
    const { changedInSteps } = Reader.prototype
    onTestFinished(() => vi.restoreAllMocks())
    return callAndEdit(store, 'edit', () =>
      vi.spyOn(Reader.prototype, 'changedInSteps').mockImplementationOnce(function* (...args) {
        const now = yield* changedInSteps.apply(this, args)
        write()
        return now
      }),
    )
  }

  it('lands without a comparison that cannot pause', async () => {
    const store = editing()
    let compare
    await writeBehindComparison(store, () => (compare = vi.spyOn(Reader.prototype, 'changed')))
    expect(rowOf(store.data).n).toBe(1)
    expect(compare.mock.calls.some(([target]) => target === toRaw(store.data))).toBe(false)
  })

  it('conflicts with a raw replacement of the row', async () => {
    const store = editing()
    const call = callAndEdit(store, 'edit', () => replaceRow(toRaw(store.data)))
    expect((await rejection(call)).code).toBe('CONFLICT')
  })

  it.each([
    ['through the store', (store) => replaceRow(store.data)],
    ['announced by a counter', (store) => (replaceRow(toRaw(store.data)), store.version++)],
  ])('conflicts with a replacement behind the comparison, %s', async (_how, write) => {
    const store = editing()
    expect((await rejection(writeBehindComparison(store, () => write(store)))).code).toBe('CONFLICT')
    expect(rowOf(store.data).n).toBe(0)
  })
})

it('copies a large argument when the call is made, with its shared, nested and hidden parts', async () => {
  const store = offloaded(() => ({ rows: [], own: { id: 'own' } }), {
    setRows(rows) {
      this.rows = rows
    },
  })
  const rows = makeRows().map((row) => ({ ...row, tags: [row.id] }))
  Object.defineProperty(rows[900], 'hidden', { value: 1 })
  rows.push(rows[800], store.own, Object.freeze({ id: 'frozen' }))
  const call = store.setRows(rows)
  rows[1000].n = rows[1000].tags[0] = 'later'
  rows.length = 0
  await call
  expect(store.rows[1000]).toEqual({ id: 1000, n: 0, tags: [1000] })
  expect(store.rows[900].hidden).toBe(1)
  expect(store.rows[SIZE]).toBe(store.rows[800])
  expect(store.rows[SIZE + 1]).toBe(store.own)
  expect(Object.isFrozen(store.rows[SIZE + 2])).toBe(true)
})

it('keeps the getters of many rows in an argument', async () => {
  const store = offloaded(() => ({ rows: [] }), {
    setRows(rows) {
      this.rows = rows
    },
  })
  await store.setRows(
    makeRows(300).map(({ n }) => ({
      n,
      get twice() {
        return [2 * this.n]
      },
    })),
  )
  store.rows[299].n = 2
  expect(store.rows[299].twice).toEqual([4])
})

it('carries long strings whole in both directions', async () => {
  const store = offloaded(() => ({ text: '' }), {
    shout(first, second) {
      this.text = first.toUpperCase()
      return second + first
    },
  })
  const [first, second] = ['aé😀'.repeat(200_000), 'b'.repeat(300_000)]
  expect((await store.shout(first, second)) === second + first).toBe(true)
  expect(store.text === first.toUpperCase()).toBe(true)
})
