import { createPool } from 'pinia-offload'
import { offloadStatus, withOffload } from 'pinia-offload/vuex'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createStore } from 'vuex'
import { until } from '../store/stores.js'
import { failureOf } from './tools.js'

async function load({ commit, dispatch, state }, options) {
  commit('set', { loading: true })
  try {
    const { data } = await dispatch('request', 'rows', options)
    commit('set', { rows: data.map((each) => each + state.n) })
  } catch (error) {
    commit('set', { problem: error.status ?? error.name })
    throw error
  } finally {
    commit('set', { loading: false })
  }
}

function registered(shop) {
  const store = createStore({ strict: true })
  store.registerModule('shop', withOffload(shop))
  return store
}

describe.each([
  ['the store', (shop) => createStore(withOffload({ strict: true, modules: { shop } }))],
  ['a module that is registered later', registered],
])('with withOffload around %s', (_name, create) => {
  /** `reached` gives the means to end the first request. */
  function open(actions = {}, offload = {}) {
    let onRequest
    const reached = new Promise((resolve) => (onRequest = resolve))
    const request = (_context, payload) =>
      new Promise((resolve, reject) => onRequest({ payload, resolve, reject }))
    const shop = {
      namespaced: true,
      state: () => ({ loading: false, rows: [], problem: null, n: 0 }),
      getters: { twice: ({ n }) => n * 2 },
      mutations: { set: (state, fields) => Object.assign(state, fields) },
      actions: { load, request, count: ({ commit, state }) => commit('set', { n: state.n + 1 }), ...actions },
      offload: { load: true, request: 'main', count: true, twice: true, ...offload },
    }
    const store = create(shop)
    return { store, state: store.state.shop, reached }
  }

  it("lands the commits before the call, and sees the page's after it", async () => {
    const { store, state, reached } = open()
    const call = store.dispatch('shop/load')
    const { payload, resolve } = await reached
    expect([payload, state.loading]).toEqual(['rows', true])
    store.commit('shop/set', { n: 10 })
    resolve({ data: [1, 2], validate() {} })
    await call
    expect(state).toEqual({ loading: false, rows: [11, 12], problem: null, n: 10 })
  })

  it("keeps what catch and finally committed, and rejects with the page's own error", async () => {
    const { store, state, reached } = open()
    const failure = failureOf(store.dispatch('shop/load'))
    const error = Object.assign(new Error('down'), { status: 503 })
    ;(await reached).reject(error)
    expect(await failure).toBe(error)
    expect(state).toMatchObject({ loading: false, problem: 503 })
  })

  it('lets other actions and getters go ahead while it waits', async () => {
    const { store, state, reached } = open()
    const call = store.dispatch('shop/load')
    const { resolve } = await reached
    await store.dispatch('shop/count')
    await offloadStatus(store, 'shop/twice').settled()
    expect(store.getters['shop/twice']).toBe(2)
    resolve({ data: [1] })
    await call
    expect(state.rows).toEqual([2])
  })

  it('lets the page call dispatch an offloaded action, and tells action subscribers of both', async () => {
    const pool = createPool({ size: 1 })
    onTestFinished(pool.terminate)
    const request = ({ dispatch }) => dispatch('count').then(() => ({ data: [1] }))
    const { store, state } = open({ request }, { load: { pool }, count: { pool } })
    const types = []
    store.subscribeAction(({ type }) => types.push(type))
    await store.dispatch('shop/load')
    expect([state.rows, types]).toEqual([[2], ['shop/load', 'shop/request', 'shop/count']])
  })

  it('makes the calls that are not awaited in order, in either style, and through another action', async () => {
    const heard = []
    const { store } = open({
      request: (_context, payload) => void heard.push(payload),
      count: ({ dispatch }) => void dispatch('shop/request', 3, { root: true }),
      load({ dispatch }) {
        dispatch('request', 1)
        dispatch({ type: 'request', n: 2 })
        dispatch('count')
      },
    })
    await store.dispatch('shop/load')
    expect(heard).toEqual([1, { type: 'request', n: 2 }, 3])
  })

  it('passes on an event that the action does not use', async () => {
    const { store } = open({
      request: (_context, event) => event.type,
      load: ({ dispatch }, event) => dispatch('request', event),
    })
    expect(await store.dispatch('shop/load', new Event('click'))).toBe('click')
  })

  it('returns the result of a page call that the action returns', async () => {
    const { store } = open({ request: () => 7, load: ({ dispatch }) => dispatch('request') })
    expect(await store.dispatch('shop/load')).toBe(7)
  })

  it('cleans up when it is cancelled while it waits', async () => {
    const { store, state, reached } = open()
    const failure = failureOf(store.dispatch('shop/load'))
    await reached
    offloadStatus(store, 'shop/load').cancel()
    expect((await failure).name).toBe('AbortError')
    expect(state).toMatchObject({ loading: false, problem: 'AbortError' })
  })

  it.runIf(create === registered)('is cancelled when its module is unregistered while it waits', async () => {
    const { store, reached } = open()
    const failure = failureOf(store.dispatch('shop/load'))
    await reached
    store.unregisterModule('shop')
    expect(String(await failure)).toMatch(/^AbortError/)
    expect(store.state).toEqual({})
  })

  it('commits to the state that replaceState has brought meanwhile', async () => {
    const { store, state, reached } = open()
    const call = store.dispatch('shop/load')
    const { resolve } = await reached
    store.replaceState({ shop: { ...state, problem: 'kept' } })
    resolve({ data: [1] })
    await call
    expect(store.state.shop).toEqual({ loading: false, rows: [1], problem: 'kept', n: 0 })
  })

  it('lands commits at each wait, and keeps them after a throw, with transaction: false', async () => {
    async function load({ commit, state }) {
      commit('set', { loading: true })
      while (!state.n) await new Promise((resolve) => setTimeout(resolve, 1))
      commit('set', { loading: false })
      throw new Error('planned')
    }
    const { store, state } = open({ load }, { load: { transaction: false } })
    const failure = failureOf(store.dispatch('shop/load'))
    await until(() => state.loading)
    store.commit('shop/set', { n: 1 })
    expect([(await failure).message, state.loading]).toEqual(['planned', false])
  })
})
