// Long lists and collections take quicker ways than short ones. Plain Pinia is the oracle.
import fc from 'fast-check'
import { defineStore } from 'pinia-offload'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { computed, isProxy, isReactive, nextTick, shallowReactive, toRaw, watch } from 'vue'
import { freshPinia, offloaded, plain } from './stores.js'

const SIZE = 20_000
const makeRows = (length = SIZE) => Array.from({ length }, (_, id) => ({ id, n: 0 }))

/** Counts the proxies that are made from now on. */
function countProxies() {
  const made = { count: 0 }
  vi.stubGlobal('Proxy', new Proxy(Proxy, { construct: (Class, args) => (made.count++, new Class(...args)) }))
  onTestFinished(() => vi.unstubAllGlobals())
  return made
}

async function table(getter, { state, actions = {} } = {}) {
  const store = defineStore('table', {
    state: state ?? (() => ({ rows: makeRows(), least: 0, saved: [] })),
    getters: { it: getter ?? (({ rows, least }) => rows.filter((row) => row.id >= least)) },
    actions,
    offload: { it: { initial: [] }, ...Object.fromEntries(Object.keys(actions).map((name) => [name, true])) },
  })(freshPinia())
  await store.$offload.it.settled()
  return store
}

const sameItems = (a, b) => a.length === b.length && a.every((item, index) => item === b[index])

describe("a getter's long list of rows", () => {
  it('makes a proxy only for the rows that are read, through edits and actions', async () => {
    const made = countProxies()
    const store = await table(undefined, {
      actions: {
        count(options) {
          return this.it.length + options.more
        },
      },
    })
    const list = store.it
    const shown = computed(() => store.it.slice(0, 3).map(({ n }) => n))
    expect(shown.value).toEqual([0, 0, 0])
    store.it[1].n = 7
    await store.$offload.it.settled()
    expect(await store.count({ more: 1 })).toBe(SIZE + 1)
    expect(shown.value).toEqual([0, 7, 0])
    expect(store.it).toBe(list)
    expect(made.count).toBeLessThan(SIZE / 20)

    expect([Array.isArray(list), isProxy(list), toRaw(list) === list]).toEqual([true, false, true])
    expect(sameItems(list, store.rows)).toBe(true)
    expect(made.count).toBeGreaterThanOrEqual(SIZE)
  })

  it('wakes its readers for other rows only, from a first read on the page on', async () => {
    const store = defineStore('table', {
      state: () => ({ rows: makeRows() }),
      getters: { it: ({ rows }) => rows.filter((row) => row.n >= 0) },
      offload: { it: true },
    })(freshPinia())
    const woken = vi.fn()
    watch(() => store.it, woken)
    async function wakes(write) {
      woken.mockClear()
      write(store.rows)
      await store.$offload.it.settled()
      await nextTick()
      const expected = store.rows.filter((row) => row.n >= 0)
      expect(sameItems(store.it, expected)).toBe(true)
      return woken.mock.calls.length
    }
    const edit = (rows) => rows[0].n++
    const swap = (rows) => ([rows[9000], rows[9001]] = [rows[9001], rows[9000]])
    const spoil = (rows) => (store.it.reverse(), edit(rows))
    const counts = []
    for (const write of [edit, edit, swap, edit, swap, spoil, edit]) counts.push(await wakes(write))
    expect(counts).toEqual([0, 0, 1, 0, 1, 1, 0])
  })

  it('is replaced once the page has changed it', async () => {
    const store = await table()
    store.it.push(store.it.shift())
    store.rows[0].n++
    await store.$offload.it.settled()
    expect(sameItems(store.it, store.rows)).toBe(true)
  })

  it('keeps giving the proxy of a row that is sealed later', async () => {
    const store = await table()
    const row = store.it[2]
    Object.seal(row)
    expect(store.it.indexOf(row)).toBe(2)
  })

  it('is one list wherever a result holds it', async () => {
    const store = await table(({ rows }) => {
      const list = rows.slice(1)
      return { list, again: new Map([[list, [list]]]) }
    })
    const { list, again } = store.it
    expect(again.get(list)[0]).toBe(list)
    expect(list[0]).toBe(store.rows[1])
  })

  it('holds each item as the plain one does, when not all are rows', async () => {
    const store = await table(({ rows }) => [...rows, { id: 'sum' }, null])
    expect(store.it.slice(-3).map(isReactive)).toEqual([true, false, false])
  })

  it('can be frozen by the getter', async () => {
    const store = await table(({ rows }) => Object.freeze([...rows]))
    expect(Object.isFrozen(store.it)).toBe(true)
    expect(sameItems(store.it, store.rows)).toBe(true)
  })

  it('keeps shallow rows shallow', async () => {
    const store = await table(({ rows }) => [...rows], {
      state: () => ({ rows: [...makeRows(), shallowReactive({ inner: {} })] }),
    })
    expect(sameItems(store.it, store.rows)).toBe(true)
  })

  it('can be cloned if it holds nothing reactive', async () => {
    const store = await table(({ rows }) => rows.map((row) => ({ ...row })))
    expect(structuredClone(store.it)).toHaveLength(SIZE)
  })

  it('can be put into the state and passed to an action, which then edit the same rows', async () => {
    const store = await table(undefined, {
      actions: {
        mark(list) {
          list[5].n++
          this.saved[5].n++
          this.saved.pop()
          return this.rows.filter((row) => row.id > 1)
        },
      },
    })
    store.saved = store.it
    const returned = await store.mark(store.it)
    expect([store.rows[5].n, store.saved.length]).toEqual([2, SIZE - 1])
    expect(returned[3]).toBe(store.rows[5])
  })
})

it('edits a long Map, Set or list as the plain action does, and wakes the same readers', async () => {
  const LENGTH = 3000
  const state = () => {
    const keys = Array.from({ length: LENGTH }, (_, key) => key)
    // A value is the next entry's key, so that two lists can also agree out of step.
    return { map: new Map(keys.map((key) => [key, key + 1])), set: new Set(keys), list: keys }
  }
  const actions = {
    edit(steps) {
      for (const [kind, key] of steps) {
        if (kind === 'remove' || kind === 'move') {
          this.map.delete(key)
          this.set.delete(key)
          this.list.splice(key, 1)
        }
        if (kind === 'put' || kind === 'move') {
          this.map.set(key, key + 2)
          this.set.add(key)
          this.list.splice(key, 0, -key)
        }
        if (kind === 'insert') {
          const entries = [...this.map].toSpliced(key, 0, [key + 0.5, key])
          this.map.clear()
          for (const entry of entries) this.map.set(...entry)
        }
        if (kind === 'field') this.map.note = key
      }
    },
  }
  const step = fc.tuple(fc.constantFrom('remove', 'put', 'move', 'insert', 'field'), fc.nat(LENGTH + 200))
  const property = fc.asyncProperty(
    fc.array(fc.array(step, { maxLength: 5 }), { maxLength: 3 }),
    async (calls) => {
      const stores = [plain(state, actions), offloaded(state, actions)]
      const keys = calls.flat().map(([, key]) => key)
      const views = stores.map((store) =>
        computed(() => keys.map((key) => [store.map.get(key), store.set.has(key)])),
      )
      for (const steps of calls) {
        for (const view of views) void view.value
        for (const store of stores) await store.edit(steps)
        const [expected, actual] = stores.map(({ map, set, list }, index) =>
          JSON.stringify([[...toRaw(map)], map.note, [...toRaw(set)], toRaw(list), views[index].value]),
        )
        expect(actual).toBe(expected)
      }
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 40 })
})
