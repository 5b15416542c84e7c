// These pin what src/reactivity/batch.ts and writer.ts assume of Vue.
import { expect, it, vi } from 'vitest'
import { watch, watchSyncEffect } from 'vue'
import { offloaded, rejection } from '../store/stores.js'

const state = () => ({ rows: Array.from({ length: 3000 }, (_, id) => ({ id, n: 0 })), other: { n: 0 } })

/** Counts how often each reader runs again. */
function countRuns(readers) {
  const runs = {}
  for (const [name, read] of Object.entries(readers)) {
    runs[name] = -1
    watchSyncEffect(() => void (read(), runs[name]++))
  }
  return runs
}

it('runs a synchronous deep watcher once, on the whole commit', async () => {
  const store = offloaded(state, {
    work() {
      for (const row of this.rows) row.n = 1
      this.rows.push({ id: -1, n: 1 })
      this.other.added = true
    },
  })
  const seen = []
  const note = () => seen.push([store.rows.filter((row) => row.n).length, store.other.added])
  watch(store.$state, note, { flush: 'sync' })
  await store.work()
  expect(seen).toEqual([[3001, true]])
})

it('wakes the watchers of what changed, and no others', async () => {
  const store = offloaded(state, {
    work() {
      this.rows[5].n = 1
    },
  })
  const runs = countRuns({
    field: () => store.rows[5].n,
    sibling: () => store.rows[5].id,
    keys: () => Object.keys(store.rows[5]),
    neighbour: () => store.rows[6].n,
    list: () => store.rows.map((row) => row.id),
    other: () => store.other.n,
  })
  await store.work()
  expect(runs).toEqual({ field: 1, sibling: 0, keys: 0, neighbour: 0, list: 0, other: 0 })
})

it('wakes the readers of a reordered list, but not those of its rows', async () => {
  const store = offloaded(state, {
    work() {
      this.rows.reverse()
    },
  })
  const { rows } = store
  const [row] = rows
  const runs = countRuns({ index: () => rows[0], list: () => [...rows], row: () => ({ ...row }) })
  await store.work()
  expect(runs).toEqual({ index: 1, list: 1, row: 0 })
  expect(rows.at(-1)).toBe(row)
})

it('keeps the commit, and the subscribers, when a synchronous watcher throws', async () => {
  vi.spyOn(console, 'warn').mockImplementationOnce(() => {})
  const store = offloaded(state, {
    work() {
      this.other.n = this.rows[0].n = this.other.n + 1
    },
  })
  const subscriber = vi.fn()
  store.$subscribe(subscriber)
  watchSyncEffect(() => {
    if (store.other.n === 1) throw new Error('from a watcher')
  })
  expect((await rejection(store.work())).message).toBe('from a watcher')
  expect(store.rows[0].n).toBe(1)
  await store.work()
  expect(subscriber).toHaveBeenCalledTimes(2)
})
