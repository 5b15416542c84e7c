// @vitest-environment node
import { Worker } from 'node:worker_threads'
import { createPinia } from 'pinia'
import { createPool, defineStore } from 'pinia-offload'
import { withOffload } from 'pinia-offload/vuex'
import { serve } from 'pinia-offload/worker'
import { expect, it, onTestFinished, vi } from 'vitest'
import { createStore } from 'vuex'
import { bundle } from '../support/browser.js'

/** A pool whose worker module is `body`, with `serve` imported. */
async function poolOf(body) {
  const code = await bundle({ contents: `import { serve } from 'pinia-offload/worker'\n${body}` })
  const url = new URL(`data:text/javascript,${encodeURIComponent(code)}`)
  const pool = createPool({ worker: () => new Worker(url) })
  onTestFinished(() => pool.terminate())
  return pool
}

/** The actions here do nothing, so a result can only come from the module. */
const storeOn = (pool, id = 'counter') =>
  defineStore(id, {
    state: () => ({ n: 1 }),
    actions: { add() {}, reset() {} },
    offload: { add: { pool }, reset: { pool } },
  })(createPinia())

const COUNTER = `serve({ counter: { actions: { add(step) { return (this.n += step) }, other() {} } } })`

it('runs the actions of the module, and holds calls back during its top-level await', async () => {
  const store = storeOn(await poolOf(`await new Promise((resolve) => setTimeout(resolve, 50)); ${COUNTER}`))
  expect(await Promise.all([store.add(2), store.add(3)])).toEqual([3, 6])
  expect(store.n).toBe(6)
})

it('lists what the module has when it lacks the action or the store', async () => {
  const pool = await poolOf(COUNTER)
  await expect(storeOn(pool).reset()).rejects.toMatchObject({
    code: 'INVALID_CALL',
    message: expect.stringMatching(/no action "reset".*add, other/),
  })
  await expect(storeOn(pool, 'cart').add(1)).rejects.toMatchObject({
    code: 'INVALID_CALL',
    message: expect.stringMatching(/no store "cart".*counter/),
  })
})

it('computes the getters of the module, where there is a page', async () => {
  const pool = await poolOf(`serve({ counter: { getters: { label: ({ n }) => 'worker ' + n } } })`)
  const useCounter = defineStore('counter', {
    state: () => ({ n: 1 }),
    getters: { label: ({ n }) => `page ${n}` },
    offload: { label: { pool, initial: 'none' } },
  })
  const onServer = useCounter(createPinia())
  expect(onServer.label).toBe('page 1')
  onServer.n++
  expect([onServer.label, onServer.$offload.label.pending, pool.stats().workers]).toEqual([
    'page 2',
    false,
    0,
  ])

  vi.stubGlobal('window', globalThis)
  onTestFinished(vi.unstubAllGlobals)
  const store = useCounter(createPinia())
  expect(store.label).toBe('none')
  await store.$offload.label.settled()
  expect(store.label).toBe('worker 1')
})

it('serves a Vuex module by its path', async () => {
  const pool = await poolOf(`serve({ cart: {
    mutations: { add(state, step) { state.n += step } },
    actions: { add: ({ commit }, step) => commit('add', step) },
  } })`)
  const cart = {
    namespaced: true,
    state: () => ({ n: 1 }),
    mutations: { add() {} },
    actions: { add() {} },
    offload: { add: { pool } },
  }
  const store = createStore(withOffload({ modules: { cart } }))
  await store.dispatch('cart/add', 2)
  expect(store.state.cart.n).toBe(3)
})

it.each([
  ['throws as it loads', `throw new Error('no table')`, 'no table'],
  ['passes nothing', 'serve()', 'an object of stores by id'],
  [
    'passes a useStore',
    `serve({ counter: Object.assign(() => {}, { $id: 'counter' }) })`,
    '{ actions, getters }',
  ],
  ['passes a list of actions', 'serve({ counter: { actions: [] } })', 'counter.actions must be an object'],
])('says why when the module %s', async (_, body, words) => {
  await expect(storeOn(await poolOf(body)).add(1)).rejects.toMatchObject({
    code: 'WORKER_FAILED',
    message: expect.stringContaining(words),
  })
})

it('refuses a second call, and goes on serving', async () => {
  const pool = await poolOf(`
    let refusal
    serve({ counter: { actions: { add: () => refusal } } })
    try { serve({}) } catch (error) { refusal = error.message }`)
  expect(await storeOn(pool).add()).toContain('called twice')
})

it('refuses to run on the main thread', () => {
  expect(() => serve({})).toThrow('this is not a worker')
})
