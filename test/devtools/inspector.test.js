import { toggleHighPerfMode } from '@vue/devtools-kit'
import { createPinia } from 'pinia'
import { createPool, defineStore } from 'pinia-offload'
import { expect, it, onTestFinished } from 'vitest'
import { toRaw } from 'vue'
import { collectGarbage } from '../support/garbage.js'
import { add, detailsOf, inspector, nodeNamed, storeWith, tagsOf, tree } from './attached.js'

const QUEUE = 'Queued and running'
const callsIn = async (list, filter) => (await nodeNamed(list, filter)).children
const cancel = (node) => inspector().nodeActions[0].action(node.id)

function wait() {
  return new Promise(() => {})
}

it('lists pools and workers, with the size of each replica', async () => {
  const pool = createPool({ size: 3 })
  onTestFinished(() => pool.terminate())
  await storeWith({ add }, { state: { count: 0, rows: [{}, {}, {}] }, options: { pool } }).add(1)

  const node = (await tree()).find(({ label }) => /^Pool \d/.test(label))
  await expect.poll(async () => (await detailsOf(node)).pool).toMatchObject({ size: 3, workers: 1, busy: 0 })
  const [worker] = node.children
  expect(tagsOf(worker)).toContain('5 objects')
  expect((await detailsOf(worker)).worker.replicas).toEqual([{ store: 'shop', objects: 5 }])
})

it('lists running and queued calls, and cancels one or all', async () => {
  const store = storeWith({ wait, add })
  const outcomes = Promise.allSettled([store.wait(), store.add(1), store.add(2)])
  const phases = async () => (await callsIn(QUEUE)).flatMap(tagsOf)
  await expect.poll(phases).toEqual(['running', 'queueing', 'queueing'])

  cancel((await callsIn(QUEUE))[1])
  expect(await phases()).toEqual(['running', 'queueing'])
  cancel(await nodeNamed(QUEUE))
  expect((await outcomes).map(({ reason }) => reason.name)).toEqual(Array(3).fill('AbortError'))
  expect(await phases()).toEqual([])
  expect((await callsIn('Recent')).map((node) => tagsOf(node)[0])).toEqual(Array(3).fill('cancelled'))
})

it('keeps the last 50 calls, newest first, and filters them by name', async () => {
  const store = storeWith({ add, other() {} })
  await Promise.all([...Array.from({ length: 60 }, () => store.add(1)), store.other()])
  const calls = await callsIn('Recent')
  expect(calls).toHaveLength(50)
  expect((await detailsOf(calls[1])).call).toMatchObject({
    action: 'shop.add',
    status: 'done',
    arguments: [1],
    result: 60,
    patches: [{ op: 'replace', path: 'count', value: 60 }],
  })
  expect((await callsIn('Recent', 'OTH')).map(({ label }) => label)).toEqual(['shop.other'])
})

it('lists a call made while devtools were closed, for which it looked for no patches', async () => {
  toggleHighPerfMode(true)
  await storeWith({ add }).add(4)
  toggleHighPerfMode(false)
  const { call } = await detailsOf((await callsIn('Recent'))[0])
  expect(call.result).toBe(4)
  expect(call).not.toHaveProperty('patches')
})

it('keeps alive no store, argument or result of a listed call', async () => {
  async function callAndForget() {
    const actions = {
      keep(rows) {
        return (this.rows = rows)
      },
    }
    const store = defineStore('short', { state: () => ({ rows: [] }), actions, offload: { keep: true } })(
      createPinia(),
    )
    const argument = [{ id: 1 }]
    const result = await store.keep(argument)
    return [store, argument, result].map((each) => new WeakRef(toRaw(each)))
  }
  const held = await callAndForget()
  // Pinia remembers the last instance that was used.
  storeWith({ add })

  await expect
    .poll(async () => {
      await collectGarbage()
      return held.map((each) => !!each.deref())
    })
    .toEqual([false, false, false])
  expect((await callsIn('Recent')).map(({ label }) => label)).toEqual(['short.keep'])
})
