import { expect, it } from 'vitest'
import { reactive, toRaw } from 'vue'
import { sameItems } from '../../src/replica/kinds/items'
import { HOLE } from '../../src/replica/types'
import { offloaded } from '../store/stores.js'

it('asks a proxy for its raw object once, however often its list is compared', () => {
  const row = {}
  let asked = 0
  const list = [new Proxy(row, { get: () => (asked++, row) })]
  const shadow = [row]
  expect([1, 2, 3].map(() => sameItems(list, shadow))).toEqual([true, true, true])
  expect(asked).toBe(1)
})

it('tells a hole from undefined in a list of proxies that it has seen', () => {
  const list = [reactive({})]
  list.length = 2
  const shadow = [toRaw(list[0]), HOLE]
  expect(sameItems(list, shadow)).toBe(true)
  list[1] = undefined
  expect(sameItems(list, shadow)).toBe(false)
})

it.each([
  ['array', (rows) => rows.filter(() => true), (list) => list.reverse()],
  ['Map', (rows) => new Map(rows.entries()), (map, [a, b]) => map.set(0, b).set(1, a)],
  ['Set', (rows) => new Set(rows), (set, [a]) => set.delete(a) && set.add(a)],
])('sends a later edit to a %s of proxies', async (_kind, collect, swap) => {
  const store = offloaded(() => ({ rows: [{ id: 1 }, { id: 2 }], chosen: null }), {
    ids() {
      return [...this.chosen.values()].map((row) => row.id)
    },
  })
  store.chosen = collect(store.rows)
  for (let call = 0; call < 3; call++) expect(await store.ids()).toEqual([1, 2])
  swap(toRaw(store.chosen), store.rows)
  expect(await store.ids()).toEqual([2, 1])
})
