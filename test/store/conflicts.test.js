import { describe, expect, it } from 'vitest'
import { watch } from 'vue'
import { callAndEdit, offloaded, rejection } from './stores.js'

const state = () => ({
  n: 0,
  rows: [1, 2, 3].map((id) => ({ id, qty: 0, note: '' })),
  byKey: new Map([['a', 0]]),
  tags: new Set(['a']),
  log: ['a'],
  bytes: new Float64Array(4),
})

/** Runs `inWorker` as an offloaded action, and `onMain` while it runs. */
function race(inWorker, onMain, conflict) {
  const actions = {
    inWorker,
    work() {
      this.$task.progress(1)
      this.inWorker(this)
    },
  }
  const store = offloaded(state, actions, { conflict })
  return { store, call: callAndEdit(store, 'work', () => onMain(store)) }
}

async function merged(...sides) {
  const { store, call } = race(...sides)
  await call
  return store
}

async function conflictOf(inWorker, onMain) {
  const { store, call } = race(inWorker, onMain)
  const error = await rejection(call)
  const expected = state()
  onMain(expected)
  expect(store.$state).toEqual(expected)
  expect(error.code).toBe('CONFLICT')
  return error.path
}

const ids = (store) => store.rows.map((row) => row.id)

describe('edits that merge', () => {
  it('changes the intended row after the main thread removed an earlier one', async () => {
    const store = await merged(
      (s) => (s.rows[1].qty = 5),
      (s) => s.rows.shift(),
    )
    expect(store.rows.map((row) => [row.id, row.qty]).join(' ')).toBe('2,5 3,0')
  })

  it('changes the rows that are left after the main thread filtered the list', async () => {
    const store = await merged(
      (s) => s.rows.forEach((row) => row.qty++),
      (s) => (s.rows = s.rows.filter((row) => row.id > 1)),
    )
    expect(store.rows.map((row) => [row.id, row.qty]).join(' ')).toBe('2,1 3,1')
  })

  it('keeps a row that was appended, and drops one that was removed, during a sort', async () => {
    const store = await merged(
      (s) => s.rows.sort((a, b) => b.id - a.id),
      (s) => s.rows.splice(1, 1) && s.rows.push({ id: 4 }),
    )
    expect(ids(store)).toEqual([3, 1, 4])
  })

  it('keeps different fields, keys, members, items and elements of both', async () => {
    const store = await merged(
      (s) => [(s.rows[0].qty = 1), s.byKey.set('w', 1), s.tags.add('w'), s.log.push('w'), (s.bytes[0] = 0.1)],
      (s) => [
        (s.rows[0].note = 'm'),
        s.byKey.set('a', 2),
        s.tags.delete('a'),
        s.log.push('m'),
        (s.bytes[1] = 2),
      ],
    )
    expect(store.rows[0]).toEqual({ id: 1, qty: 1, note: 'm' })
    expect(Object.fromEntries(store.byKey)).toEqual({ a: 2, w: 1 })
    expect([[...store.tags], store.log, [...store.bytes]]).toEqual([['w'], ['a', 'w', 'm'], [0.1, 2, 0, 0]])
  })
})

describe('edits that conflict', () => {
  it('names a field that both sides wrote, even with the same value', async () => {
    const add = (s) => s.rows[2].qty++
    expect(await conflictOf(add, add)).toBe('rows[2].qty')
  })

  it('names a list that both sides reordered', async () => {
    const rotate = (s) => s.rows.push(s.rows.shift())
    expect(await conflictOf((s) => s.rows.reverse(), rotate)).toBe('rows')
  })

  it('names an edited row that a rebuilt list would lose', async () => {
    const rebuild = (s) => (s.rows = s.rows.map((row) => ({ ...row, qty: 1 })))
    expect(await conflictOf(rebuild, (s) => (s.rows[1].note = 'm'))).toBe('rows[1]')
  })

  it('names a list that was appended to while the action replaced it', async () => {
    const replace = (s) => (s.rows = s.rows.filter((row) => row.id > 1))
    expect(await conflictOf(replace, (s) => s.rows.push({ id: 4 }))).toBe('rows')
  })

  it('names a list that the action changed in place while the main thread replaced it', async () => {
    const remove = (s) => (s.rows = s.rows.filter((row) => row.id > 1))
    expect(await conflictOf((s) => s.rows.push({ id: 4 }), remove)).toBe('rows')
    expect(ids(await merged((s) => s.rows.reverse(), remove, 'retry'))).toEqual([3, 2])
    expect(ids(await merged((s) => s.rows.reverse(), remove, 'worker'))).toEqual([3, 2, 1])
    expect(ids(await merged((s) => s.rows.reverse(), remove, 'main'))).toEqual([2, 3])
  })
})

describe('a table of many rows', () => {
  const table = () => ({ rows: Array.from({ length: 30_000 }, (_, id) => ({ id, total: id, note: '' })) })
  const actions = {
    reprice(rate) {
      this.$task.progress(1)
      for (const row of this.rows) row.total *= rate
    },
    read() {
      return this.rows.map((row) => ({ ...row }))
    },
  }

  async function expectRows(store, expected) {
    expect(JSON.stringify(store.rows)).toBe(JSON.stringify(expected.rows))
    expect(JSON.stringify(await store.read())).toBe(JSON.stringify(expected.rows))
  }

  it('merges an edit of every row with edits of a few, and the worker sees the outcome', async () => {
    const edit = ({ rows }) => {
      rows[7].note = 'm'
      rows[20_000].extra = true
      delete rows[29_999].note
      rows.splice(500, 1)
    }
    const store = offloaded(table, actions)
    await callAndEdit(store, 'reprice', () => edit(store), 1.5)
    const expected = table()
    for (const row of expected.rows) row.total *= 1.5
    edit(expected)
    await expectRows(store, expected)
  })

  it('writes no row if one of the last conflicts, and the worker forgets its edits', async () => {
    const edit = ({ rows }) => (rows[29_000].total = -1)
    const store = offloaded(table, actions)
    const error = await rejection(callAndEdit(store, 'reprice', () => edit(store), 1.5))
    expect(error).toMatchObject({ code: 'CONFLICT', path: 'rows[29000].total' })
    const expected = table()
    edit(expected)
    await expectRows(store, expected)
  })
})

describe('the conflict option', () => {
  const inWorker = (s) => [s.n++, (s.rows[0].qty = 1)]

  it.each([
    ['retry', 11],
    ['worker', 1],
    ['main', 10],
  ])('%s gives %d, and keeps the rest of the commit', async (policy, n) => {
    const store = await merged(inWorker, (s) => (s.n += 10), policy)
    expect([store.n, store.rows[0].qty]).toEqual([n, 1])
  })

  it('main keeps an edited row that the action dropped, and worker drops it', async () => {
    const sides = [(s) => s.rows.shift(), (s) => (s.rows[0].note = 'm')]
    expect(ids(await merged(...sides, 'main'))).toEqual([1, 2, 3])
    expect(ids(await merged(...sides, 'worker'))).toEqual([2, 3])
  })

  it('retry gives up after three more tries', async () => {
    const actions = {
      work() {
        this.$task.progress(++this.n)
      },
    }
    const store = offloaded(state, actions, { conflict: 'retry' })
    const call = store.work()
    watch(
      () => store.$offload.work.progress,
      () => (store.n += 10),
      { flush: 'sync' },
    )
    expect((await rejection(call)).code).toBe('CONFLICT')
    expect(store.n).toBe(40)
  })
})
