import { produce } from 'immer'
import { createPool } from 'pinia-offload'
import { describe, expect, it } from 'vitest'
import { computed, shallowRef, toRaw } from 'vue'
import { callAndEdit, offloaded, rejection } from './stores.js'

const { freeze } = Object
const state = () => ({
  rows: shallowRef(freeze([1, 2, 3].map((id) => freeze({ id, qty: 0, tags: freeze(['a']) })))),
  index: freeze(new Map([['a', freeze({ n: 1 })]])),
  visible: [],
  form: { n: 0 },
})

describe.each([
  ['in a worker', undefined],
  ['inline', createPool({ inline: true })],
])('draft: true, %s', (_where, pool) => {
  const drafting = (work) => offloaded(state, { work }, { draft: true, pool })

  it('gives the store a new frozen value that shares all that is untouched', async () => {
    const store = drafting(function (row) {
      this.rows[1].qty++
      this.rows.push(row)
      this.index.get('a').n++
      return !!this.rows[Symbol.for('immer-state')]
    })
    const old = store.rows
    const total = computed(() => store.rows.reduce((sum, row) => sum + row.qty, 0))
    expect(total.value).toBe(0)
    expect(await store.work({ id: 4, qty: 10, tags: [] })).toBe(true)
    expect(total.value).toBe(11)
    expect(old).toEqual(state().rows.value)
    expect(store.rows.map((row) => old.includes(row))).toEqual([true, false, true, false])
    expect(store.rows[1].tags).toBe(old[1].tags)
    const { rows, index } = store
    expect([rows, rows[1], rows[3], rows[3].tags, index, index.get('a')].every(Object.isFrozen)).toBe(true)

    await store.work({ id: 5, qty: 0 })
    expect([total.value, store.index.get('a').n]).toEqual([12, 3])
  })

  it('keeps the value, and tells no subscriber, when nothing changed', async () => {
    const store = drafting(function () {
      return this.rows.find((row) => row.id === 2)
    })
    const old = store.rows
    store.$subscribe(expect.unreachable, { flush: 'sync' })
    expect(await store.work()).toBe(old[1])
    expect(store.rows).toBe(old)
  })

  it('keeps a drafted row one object wherever the action puts it', async () => {
    const store = drafting(function () {
      const row = this.rows[2]
      row.qty = 5
      this.visible = [row, this.rows[0]]
      this.form.locked = Object.freeze({ row })
      this.rows = this.rows.filter(({ id }) => id !== 2)
      return { row }
    })
    const old = store.rows
    const { row } = await store.work()
    expect(row.qty).toBe(5)
    for (const same of [store.rows[1], store.visible[0], store.form.locked.row]) expect(same).toBe(row)
    expect(store.visible[1]).toBe(old[0])
    expect([store.rows, toRaw(store.visible)].map(Object.isFrozen)).toEqual([true, false])
  })

  it('does not freeze reactive state that is put into a draft', async () => {
    const store = drafting(function () {
      this.rows[0].form = this.form
    })
    await store.work()
    store.form.n++
    expect(store.rows[0].form.n).toBe(1)
  })

  it('makes new drafts after $task.commit(), and rolls back to it', async () => {
    const store = drafting(async function (fails) {
      this.rows[0].qty++
      await this.$task.commit()
      this.rows[0].qty++
      if (fails) throw new Error('late')
    })
    await rejection(store.work(true))
    expect(store.rows[0].qty).toBe(1)
    await store.work()
    expect(store.rows[0].qty).toBe(3)
  })

  it('conflicts with a new value from the main thread', async () => {
    const store = drafting(function () {
      this.$task.progress(1)
      this.rows[0].qty++
    })
    const call = callAndEdit(store, 'work', () => (store.rows = freeze([])))
    expect(await rejection(call)).toMatchObject({ code: 'CONFLICT', path: 'rows' })
  })
})

it("leaves the app's Immer as it was, even on the same thread", async () => {
  function work() {
    this.index.clear()
  }
  await offloaded(state, { work }, { draft: true, pool: createPool({ inline: true }) }).work()
  expect(Object.isFrozen(produce({}, (draft) => void (draft.n = 1)))).toBe(true)
  expect(() => produce(new Map(), (draft) => draft.clear())).toThrow('MapSet')
})

it('lets frozen data refuse a write without the option, as it does in a plain action', async () => {
  const store = offloaded(state, {
    work() {
      this.rows[0].qty++
    },
  })
  expect(await rejection(store.work())).toBeInstanceOf(TypeError)
})
