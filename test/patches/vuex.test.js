import { onCommit, withOffload } from 'pinia-offload/vuex'
import { expect, it } from 'vitest'
import { createStore } from 'vuex'
import { expectRoundTrip, plain } from './tools.js'

async function pathsFor(cartState, options, rootState = {}) {
  const cart = {
    state: () => cartState,
    mutations: { raise: (state) => state.items[0].total++ },
    actions: { raise: ({ commit }) => commit('raise') },
    offload: { raise: options },
  }
  const store = createStore(withOffload({ state: rootState, modules: { shop: { modules: { cart } } } }))
  let commit
  onCommit(store, (given) => (commit = given))
  const before = plain(store.state)
  await store.dispatch('raise')
  expectRoundTrip(commit, before, plain(store.state))
  return commit.patches.map(({ path }) => path.join('.'))
}

it.each([true, { pick: ['items'] }, { root: true }])(
  'starts at the root state, and patches an object that another module shares, with %j',
  async (options) => {
    const item = { total: 1 }
    expect(await pathsFor({ items: [item], note: '' }, options, { latest: item })).toEqual([
      'latest.total',
      'shop.cart.items.0.total',
    ])
  },
)

it('follows a frozen module state to its next version', async () => {
  const frozen = Object.freeze({ items: Object.freeze([Object.freeze({ total: 1 })]) })
  expect(await pathsFor(frozen, { draft: true })).toEqual(['shop.cart.items.0.total'])
})
