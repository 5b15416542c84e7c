// @vitest-environment node
import { describe, expect, it } from 'vitest'
import { importProject } from './build.js'
import { describeApps } from './same-result.js'

const HEAD = `
  import { createStore } from 'vuex'
  import { withOffload } from 'pinia-offload/vuex'
  import { isMainThread } from 'node:worker_threads'
`

describe.each(['worker', 'inline'])('Vuex, compiled for the %s target', (target) => {
  const load = (text, files) => importProject({ 'main.ts': HEAD + text, ...files }, target)
  const onMainThread = target === 'inline'

  it('an action, and what it commits, dispatches and reads, use imports and helpers', async () => {
    const { store } = await load(
      `
      import { sum, uniq } from 'lodash-es'
      import { ADD } from './types'
      const twice = (n) => n * 2
      export const store = createStore(withOffload({
        strict: true,
        state: () => ({ list: [1], total: 0 }),
        getters: { sum: (state) => sum(state.list), title: () => document.title },
        mutations: {
          [ADD](state, n) { state.list = uniq([...state.list, twice(n)]) },
          setTotal(state, { total }) { state.total = total },
        },
        actions: {
          async work({ commit, dispatch }, n) { commit(ADD, n); await dispatch('count'); return isMainThread },
          count({ commit, getters: { sum } }) { commit({ type: 'setTotal', total: sum }) },
          leave() { window.close() },
        },
        offload: { work: true },
      }))`,
      { 'types.ts': `export const ADD = 'add'` },
    )
    const seen = []
    store.subscribe(({ type }) => seen.push(type))
    expect(await store.dispatch('work', 2)).toBe(onMainThread)
    expect(store.state).toEqual({ list: [1, 4], total: 5 })
    expect(seen).toEqual(['work'])
  })

  it('a module in a file of its own can be registered twice, and later', async () => {
    const { store } = await load(
      `
      import counter from './counter'
      export const store = createStore(withOffload({ modules: { a: counter, b: counter } }))
      store.registerModule('c', withOffload(counter))`,
      {
        'counter.ts': `
          import { sum } from 'lodash-es'
          export default {
            namespaced: true,
            state: () => ({ n: 1 }),
            mutations: { set(state, n) { state.n = n } },
            actions: { add: ({ state, commit }, n) => commit('set', sum([state.n, n])) },
            offload: { add: true },
          }`,
      },
    )
    await Promise.all([store.dispatch('a/add', 1), store.dispatch('b/add', 2), store.dispatch('c/add', 3)])
    expect(store.state).toEqual({ a: { n: 2 }, b: { n: 3 }, c: { n: 4 } })
  })

  it('with root: true, an action reaches the modules of other files, and their classes', async () => {
    const { store } = await load(
      `
      import cart from './cart'
      import { log } from './log'
      export const store = createStore(withOffload({
        state: () => ({ rate: 2 }),
        getters: { rate: (state) => state.rate },
        modules: { cart, log },
      }))`,
      {
        'cart.ts': `
          export class Money { constructor(public n) {} times(k) { return new Money(this.n * k) } }
          export default {
            namespaced: true,
            state: () => ({ price: new Money(3) }),
            mutations: { set(state, price) { state.price = price } },
            actions: {
              reprice({ state, commit, rootGetters }) {
                commit('set', state.price.times(rootGetters.rate))
                commit('log/add', 'new price', { root: true })
              },
              check: ({ state }) => state.price instanceof Money,
              show() { document.title = 'Cart' },
            },
            offload: { reprice: { root: true }, check: true },
          }`,
        'log.ts': `
          import { startCase } from 'lodash-es'
          export const log = {
            namespaced: true,
            state: () => ({ lines: [] }),
            mutations: { add(state, line) { state.lines.push(startCase(line)) } },
          }`,
      },
    )
    await store.dispatch('cart/reprice')
    expect(store.state.cart.price.times(1).n).toBe(6)
    expect(store.state.log.lines).toEqual(['New Price'])
    expect(await store.dispatch('cart/check')).toBe(true)
  })

  it('actions, getters and mutations can each have a file', async () => {
    const { store } = await load(
      `
      import { max } from 'lodash-es'
      import * as actions from './actions'
      import mutations from './mutations'
      export const store = createStore(withOffload({
        state: () => ({ list: [1, 5] }),
        getters: { top: (state) => max(state.list) },
        actions,
        mutations,
        offload: { work: true },
      }))`,
      {
        'types.ts': `export const ADD = 'add'`,
        'actions.ts': `
          import * as types from './types'
          export const work = ({ commit, getters }) => commit(types.ADD, getters.top + 1)
          export const logOut = () => localStorage.clear()`,
        'mutations.ts': `
          import { ADD } from './types'
          export default { [ADD](state, n) { state.list.push(n) }, show() { document.title = 'a' } }`,
      },
    )
    await store.dispatch('work')
    expect(store.state.list).toEqual([1, 5, 6])
  })
})

it('a mutation that was left out of the worker fails the call, even if the action catches the error', async () => {
  const text = `${HEAD}
    export const store = createStore(withOffload({
      state: () => ({ n: 0 }),
      mutations: { show() { document.title = 'a' }, step(state) { state.n++ } },
      actions: { work({ commit }, type) { commit('step'); try { commit(type) } catch {} } },
      offload: { work: true },
    }))`
  const { store } = await importProject({ 'main.ts': text }, 'worker')
  await expect(store.dispatch('work', 'show')).rejects.toMatchObject({ code: 'MISSING_SCOPE' })
  expect(store.state.n).toBe(0)
})

describeApps('a member under a computed key', {
  'is in the worker as a method, an arrow and a function': [
    [1, 2, 3],
    `import { createStore } from 'vuex'
    import { withOffload } from 'pinia-offload/vuex'
    const Types = { A: 'a', B: 'b' }
    enum More { C = 'c' }
    const store = createStore(withOffload({
      state: () => ({ list: [] }),
      mutations: { [Types.A](state) { state.list.push(1) }, [Types.B]: (state) => state.list.push(2), [More.C]: function (state) { state.list.push(3) } },
      actions: { work({ commit }) { here(); commit(Types.A); commit(Types.B); commit(More.C) } },
      offload: { work: true },
    }))
    export default async () => (await store.dispatch('work'), store.state.list)`,
  ],
})
