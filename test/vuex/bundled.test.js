// @vitest-environment node
import { describe, expect, it } from 'vitest'
import { importProject } from '../bundler/build.js'
import { failureOf } from './tools.js'

const MONEY = 'export const round = (amount) => Math.round(amount * 10) / 10'

/** A module whose mutation needs an import, which only a worker module has. */
const pricing = (offload, rest = '') => `
  import { round } from './money.js'
  export default {
    namespaced: true,
    state: () => ({ price: 1 }),
    getters: { price: (state) => state.price },
    mutations: { scale(state, rate) { state.price = round(state.price * rate) } },
    actions: {
      reprice({ commit, getters }, rate) { commit('scale', rate); return getters.price },
      declared: { handler: ({ dispatch }, rate) => dispatch('reprice', rate) },
      fromRoot({ commit, rootState }, type) { commit(type, rootState.rate, { root: true }) },
    },
    offload: ${offload},
    ${rest}
  }`

const storeOf = (imports, options) => `
  import { withOffload } from 'pinia-offload/vuex'
  import { createStore } from 'vuex'
  ${imports}
  export const store = createStore(withOffload({ strict: true, state: () => ({ rate: 1.26 }), ${options} }))`

describe.each(['worker', 'inline'])('with the bundler plugin (%s)', (target) => {
  const build = async (files) => (await importProject({ ...files, 'money.js': MONEY }, target)).store

  it('a module in a file of its own uses its imports, under each of its names', async () => {
    const store = await build({
      'store.js': storeOf(`import cart from './cart.js'`, 'modules: { cart, other: cart }'),
      'cart.js': pricing('{ reprice: true, declared: true }'),
    })
    expect([
      await store.dispatch('cart/reprice', 1.26),
      await store.dispatch('other/declared', 2.01),
    ]).toEqual([1.3, 2])
  })

  it.each([
    ['a plain object', (code) => code],
    [
      'wrapped in withOffload',
      (code) =>
        `import { withOffload } from 'pinia-offload/vuex'\n${code.replace('default {', 'default withOffload({')})`,
    ],
  ])("the root's action dispatches to a module of another file that is %s", async (_, wrap) => {
    const root = `actions: { all: ({ dispatch, state }) => dispatch('cart/reprice', state.rate) }, offload: { all: true }`
    const store = await build({
      'store.js': storeOf(`import cart from './cart.js'`, `modules: { cart }, ${root}`),
      'cart.js': wrap(pricing('{ reprice: true }')),
    })
    expect([await store.dispatch('all'), await store.dispatch('cart/reprice', 2)]).toEqual([1.3, 2.6])
  })

  it('a hot update replaces the bundled code', async () => {
    const store = await build({
      'store.js': storeOf(`import cart from './cart.js'`, 'modules: { cart }'),
      'cart.js': pricing('{ reprice: true }'),
    })
    await store.dispatch('cart/reprice', 2)
    store.hotUpdate({
      modules: { cart: { namespaced: true, mutations: { scale: (state) => (state.price = 7) } } },
    })
    expect(await store.dispatch('cart/reprice', 2)).toBe(7)
  })
})

it("never takes a module of another file's worker for one of its own", async () => {
  // Both files number their first module alike, and neither build sees the other.
  const { store } = await importProject(
    {
      'store.js': `${storeOf(`import a from './a.js'; import b from './b.js'`, '')}
        store.registerModule('a', a); store.registerModule('b', b)`,
      'a.js': pricing('{ reprice: true, fromRoot: { root: true } }'),
      'b.js': pricing('{ reprice: true }').replace('* rate', '* 100'),
      'money.js': MONEY,
    },
    'worker',
  )
  await store.dispatch('a/fromRoot', 'a/scale')
  const error = await failureOf(store.dispatch('a/fromRoot', 'b/scale'))
  expect(error).toMatchObject({
    code: 'MISSING_SCOPE',
    message: expect.stringContaining('mutation "scale" of "b"'),
  })
  expect([store.state.a.price, await store.dispatch('b/reprice')]).toEqual([1.3, 100])
})
