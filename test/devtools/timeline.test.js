import { withOffload } from 'pinia-offload/vuex'
import { expect, it, vi } from 'vitest'
import { watch } from 'vue'
import { createStore } from 'vuex'
import { attachmentOf } from '../../src/pinia/attach.ts'
import { events, storeWith } from './attached.js'

const steps = () => events.map(({ subtitle }) => subtitle)
const dataOf = (step) => events.find(({ subtitle }) => subtitle === step).data

function add(amount) {
  this.$task.progress(0.5)
  return (this.count += amount)
}

it('shows each call as one group, with its arguments, worker, patches, result and times', async () => {
  const store = storeWith({ add })
  await store.add(2)
  expect(steps()).toEqual(['queued', 'started', 'progress', 'committed', 'done'])
  expect(new Set(events.map(({ title }) => title))).toEqual(new Set(['shop.add']))
  expect(dataOf('queued')).toEqual({ arguments: [2] })
  expect(dataOf('progress')).toEqual({ progress: 0.5 })
  expect(dataOf('committed').patches).toEqual([{ op: 'replace', path: 'count', value: 2 }])
  const ms = expect.stringMatching(/^\d+\.\d ms$/)
  expect(dataOf('done')).toEqual({
    arguments: [2],
    result: 2,
    worker: expect.any(Number),
    time: { queueing: ms, syncing: ms, running: ms, committing: ms, 'on the main thread': ms },
  })

  await store.add(1)
  const groups = events.map(({ groupId }) => groupId)
  expect(groups).toEqual([...Array(5).fill(groups[0]), ...Array(5).fill(groups[0] + 1)])
})

it('shows a failure with its error', async () => {
  const store = storeWith({
    fail() {
      throw new RangeError('too far')
    },
  })
  await expect(store.fail()).rejects.toThrow('too far')
  expect(events.at(-1)).toMatchObject({
    subtitle: 'failed',
    logType: 'error',
    data: { error: { name: 'RangeError', message: 'too far' } },
  })
})

it('shows a cancelled call, and not as an error', async () => {
  const store = storeWith({ add })
  const call = store.add(1)
  store.$offload.add.cancel()
  await expect(call).rejects.toMatchObject({ name: 'AbortError' })
  expect(steps()).toEqual(['queued', 'cancelled'])
  expect(events.at(-1).logType).toBe('default')
})

it.each([
  ['reject', ['conflict']],
  ['retry', ['conflict, retrying', 'committed', 'done']],
])('shows a conflict under the policy %s', async (conflict, expected) => {
  const store = storeWith({ add }, { options: { conflict } })
  watch(
    () => store.$offload.add.progress,
    () => store.count++,
    { flush: 'sync', once: true },
  )
  await store.add(5).catch(() => {})
  expect(steps().filter((step) => !/queued|started|progress/.test(step))).toEqual(expected)
  expect(dataOf(expected[0]).error).toMatchObject({ code: 'CONFLICT', path: 'count' })
})

it('stays small for 100,000 rows in the arguments, the commit and the result', async () => {
  const rows = Array.from({ length: 100_000 }, (_, id) => ({ id, total: 0 }))
  const store = storeWith(
    {
      reprice(prices) {
        for (const row of this.rows) row.total = prices[row.id]
        return this.rows
      },
    },
    { state: { rows } },
  )
  await store.reprice(
    rows.map(({ id }) => id + 1),
    'x'.repeat(1e6),
  )
  const { patches } = dataOf('committed')
  expect(patches[49]).toEqual({ op: 'replace', path: 'rows/49/total', value: 50 })
  expect(patches.slice(50)).toEqual(['… only the first 50 are shown'])
  expect(dataOf('done').result.at(-1)).toBe('… 99,980 more items')
  expect(JSON.stringify(events).length).toBeLessThan(10_000)
})

it('finds the patches of a large state without reading the rows that lead to none', async () => {
  const rows = Array.from({ length: 20_000 }, () => ({ price: { net: 0 } }))
  const store = storeWith(
    {
      reprice(from) {
        for (const row of this.rows.slice(from)) row.price.net++
      },
    },
    { state: { rows } },
  )
  const { engine } = attachmentOf(store)
  let read
  const counts = []
  const observers = [...engine.observers]
  engine.observers.clear()
  engine.observers.add((call, event) => {
    read = event.type === 'committing' ? vi.spyOn(event.commit.mirror.reader, 'read') : undefined
    for (const observer of observers) observer(call, event)
    if (read) counts.push(read.mock.calls.length)
    read?.mockRestore()
  })
  await store.reprice(19_999)
  expect(dataOf('committed').patches).toEqual([{ op: 'replace', path: 'rows/19999/price/net', value: 1 }])
  events.length = 0
  await store.reprice(0)
  expect(dataOf('committed').patches).toHaveLength(51)
  expect(counts.map((count) => count < 500)).toEqual([true, true])
})

it('shows a long list that is reordered as replaced', async () => {
  const store = storeWith(
    {
      turn() {
        this.rows.push(this.rows.shift())
      },
    },
    { state: { rows: Array.from({ length: 10_001 }, (_, id) => ({ id })) } },
  )
  await store.turn()
  expect(dataOf('committed').patches).toMatchObject([{ op: 'replace', path: 'rows' }])
})

it('shows the calls of a Vuex store', async () => {
  const cart = {
    namespaced: true,
    state: () => ({ count: 0 }),
    mutations: { increment: (state) => state.count++ },
    actions: { add: ({ commit }) => commit('increment') },
    offload: { add: true },
  }
  await createStore(withOffload({ modules: { cart } })).dispatch('cart/add')
  expect(steps()).toEqual(['queued', 'started', 'committed', 'done'])
  expect(events[0].title).toContain('cart/add')
  expect(dataOf('committed').patches).toEqual([{ op: 'replace', path: 'cart/count', value: 1 }])
})

it('lets a call succeed whose arguments cannot be read', async () => {
  const store = storeWith({ add })
  const detached = new Uint8Array(1)
  structuredClone(detached.buffer, { transfer: [detached.buffer] })
  expect(await store.add(1, detached)).toBe(1)
  expect(steps().at(-1)).toBe('done')
})
