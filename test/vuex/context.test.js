import { createPool } from 'pinia-offload/core'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { expectParity, failureOf, fingerprint, offloaded } from './tools.js'

const counter = (rest) => ({
  state: () => ({ count: 1 }),
  mutations: { add: (state, payload) => (state.count += payload.by ?? payload) },
  ...rest,
  actions: {
    add({ commit, state }, payload) {
      commit('add', payload)
      return state.count
    },
    ...rest.actions,
  },
})

/**
 * `shop` has the action under test. Its child `fees` shares its types, and `tax` has a namespace. The root shares
 * its types with `loose`.
 */
const store = (work, options = true, from = 'shop') => {
  const at = (name) => (name === from ? { actions: { work }, offload: { work: options } } : {})
  const view = (state, getters, rootState, rootGetters) => [rootState.count, rootGetters.twice, getters.twice]
  const twice = (state) => state.count * 2
  return () =>
    counter({
      ...at('root'),
      getters: { twice },
      modules: {
        shop: counter({
          ...at('shop'),
          namespaced: true,
          getters: {
            twice,
            view,
            all: (state, getters) => getters.twice + getters.fee + getters['tax/twice'],
          },
          modules: {
            fees: counter({ ...at('fees'), getters: { fee: (state) => state.count + 100 } }),
            tax: counter({ namespaced: true, getters: { twice } }),
          },
        }),
        loose: counter({ ...at('loose'), getters: { looseCount: (state) => state.count } }),
      },
    })
}

describe('the context gives the same result as plain Vuex', () => {
  it.each(
    Object.entries({
      'a mutation that a child shares': ({ commit }) => commit('add', 2),
      'an action that a child shares': ({ dispatch }) => dispatch('add', 2),
      "a namespaced child's mutation and action": ({ commit, dispatch }) => {
        commit('tax/add', 2)
        return dispatch('tax/add', 3)
      },
      'object style': ({ commit, dispatch }) => {
        commit({ type: 'add', by: 2 })
        return dispatch({ type: 'tax/add', by: 3 })
      },
      'getters of children, before and after a commit': ({ commit, getters }) => {
        const before = getters.all
        commit('add', 2)
        return [before, getters.all, getters['tax/twice'], getters.missing, Object.keys(getters)]
      },
      'the state of children': ({ state }) => [state, state.tax, Object.keys(state)],
      'taking rootState without using it': ({ rootState, rootGetters }) => [
        typeof rootState,
        typeof rootGetters,
      ],
    }),
  )('for %s', async (_, work) => {
    await expectParity(store(work), 'shop/work')
  })

  it('for an action that is not awaited, with a chain of commits after it', async () => {
    const work = ({ commit, dispatch }) => {
      let chain = dispatch('tax/add', 1)
      for (let i = 0; i < 20; i++) chain = chain.then(() => commit('add', 1))
    }
    const shop = offloaded(store(work)())
    await shop.dispatch('shop/work')
    expect([shop.state.shop.count, shop.state.shop.tax.count]).toEqual([21, 2])
  })

  const ROOT_USES = Object.entries({
    rootState: ({ rootState }) => rootState.loose.count,
    'a list of root keys': ({ rootState }) => Object.keys(rootState),
    rootGetters: ({ rootGetters }) => rootGetters['shop/tax/twice'],
    'a getter that reads the root': ({ getters }) => getters.view,
    'a root commit': ({ commit }) => commit('add', 2, { root: true }),
    'a root commit in object style': ({ commit }) => commit({ type: 'add', by: 2 }, { root: true }),
    'a root dispatch': ({ dispatch }) => dispatch('add', 2, { root: true }),
    'a root dispatch in object style': ({ dispatch }) => dispatch({ type: 'add', by: 2 }, { root: true }),
    'this.state'() {
      return this.state.count
    },
    'this.getters'() {
      return this.getters.twice
    },
    'this.commit'() {
      this.commit('shop/tax/add', 2)
    },
    'this.dispatch'() {
      return this.dispatch('add', 2)
    },
  })

  it.each(ROOT_USES)('with root: true, for %s', async (_, work) => {
    await expectParity(store(work, { root: true }), 'shop/work')
  })

  it.each(ROOT_USES)('in the root module, for %s', async (_, work) => {
    await expectParity(store(work, true, 'root'), 'work')
  })

  it.each(ROOT_USES)('or asks for root: true, for %s', async (_, work) => {
    const error = await failureOf(offloaded(store(work)()).dispatch('shop/work'))
    expect(error).toMatchObject({ code: 'MISSING_SCOPE', action: 'shop/work' })
    expect(error.message).toContain('Add `root: true`')
  })

  it.each([
    ['loose', 'work', '/', ({ commit }) => commit('add', 2)],
    ['loose', 'work', '/', ({ dispatch }) => dispatch('add', 2)],
    ['loose', 'work', 'shop', ({ getters }) => getters['shop/twice']],
    ['fees', 'shop/work', 'shop', ({ commit }) => commit('add', 2)],
    ['fees', 'shop/work', 'shop/tax', ({ commit }) => commit('tax/add', 2)],
  ])(
    'or names the other module, when %s reaches it with no namespace between (%#)',
    async (from, type, other, work) => {
      const shop = offloaded(store(work, true, from)())
      const before = fingerprint(shop.state)
      expect((await failureOf(shop.dispatch(type))).message).toContain(`The module "${other}" has the`)
      expect(fingerprint(shop.state)).toBe(before)
      await expectParity(store(work, { root: true }, from), type)
    },
  )

  it('for a module without a namespace that keeps to itself', async () => {
    const work = ({ getters, state }) => getters.looseCount + state.count
    expect((await expectParity(store(work, true, 'loose'), 'work')).result).toBe(2)
  })

  it('for a dispatch in object style from the main thread', async () => {
    const work = ({ commit }, payload) => (commit('add', payload), payload)
    await expectParity(store(work), { type: 'shop/work', by: 2 })
  })

  it('for `this` in a mutation', async () => {
    const options = (work) => () => ({
      modules: {
        shop: counter({
          namespaced: true,
          mutations: {
            spread(state) {
              this.commit('add', state.count)
            },
          },
          actions: { work: ({ commit }) => commit('spread') },
          offload: { work },
        }),
        loose: counter({}),
      },
    })
    expect((await expectParity(options({ root: true }), 'shop/work')).store.state.loose.count).toBe(2)
    await expect(offloaded(options(true)()).dispatch('shop/work')).rejects.toThrow('this.commit needs')
  })

  it('for actions declared as { root, handler }', async () => {
    const options = () => ({
      modules: {
        shop: counter({
          namespaced: true,
          actions: {
            global: { root: true, handler: ({ dispatch }, by) => dispatch('local', by) },
            local: { handler: ({ dispatch }, by) => dispatch('add', by) },
            outer: ({ dispatch }) => dispatch('global', 5, { root: true }),
          },
          offload: { global: true, outer: { root: true } },
        }),
      },
    })
    expect((await expectParity(options, 'global', 2)).result).toBe(3)
    expect((await expectParity(options, 'shop/outer')).result).toBe(6)
  })

  it('for an offloaded type that several modules have, also when the latest call wins', async () => {
    const options = () => {
      const shared = counter({
        actions: { work: ({ state }, by) => (state.count += by) },
        offload: { work: { concurrency: 'latest' } },
      })
      return { modules: { a: shared, b: { ...shared, state: { count: 10 } } } }
    }
    expect((await expectParity(options, 'work', 2)).result).toEqual([3, 12])
  })

  it("for a child's state that its parent replaces", async () => {
    const options = () => ({
      mutations: { reset: (state) => (state.child = { count: 50 }) },
      modules: {
        child: counter({
          actions: {
            work(context) {
              context.commit('reset')
              context.commit('add', 1)
              return context.state.count
            },
          },
          offload: { work: { root: true } },
        }),
      },
    })
    const { store, result } = await expectParity(options, 'work')
    expect([store.state.child.count, result]).toEqual([51, 1])
  })

  it('for the order in which actions interleave, and for how they fail', async () => {
    const options = () => ({
      state: { log: [] },
      mutations: { log: (state, text) => state.log.push(text) },
      actions: {
        quick() {},
        async slow() {
          await null
        },
        throws() {
          throw new Error('at once')
        },
        rejects: () => Promise.reject(new Error('later')),
        async work({ commit, dispatch }) {
          for (const type of ['slow', 'quick', 'throws', 'rejects']) {
            try {
              dispatch(type).then(
                () => commit('log', type),
                (error) => commit('log', error.message),
              )
            } catch (error) {
              commit('log', error.message)
            }
          }
          for (let tick = 0; tick < 6; tick++) commit('log', await tick)
        },
      },
      offload: { work: true },
    })
    await expectParity(options, 'work')
  })
})

describe('what a worker cannot do fails the call', () => {
  it.each([
    ['an unknown mutation', ({ commit }) => commit('typo'), 'INVALID_CALL', 'no mutation "shop/typo"'],
    [
      'an unknown action',
      ({ dispatch }) => dispatch('toString'),
      'INVALID_CALL',
      'no action "shop/toString"',
    ],
    ['a type that is no string', ({ commit }) => commit(undefined), 'INVALID_CALL', 'must be a string'],
    ['a variable of the file', () => fingerprint(), 'MISSING_SCOPE', 'fingerprint'],
    ['a returned rootState', ({ rootState }) => rootState, 'MISSING_SCOPE', 'rootState needs'],
    [
      'a method of the store',
      function () {
        this.registerModule('late', {})
      },
      'MISSING_SCOPE',
      '"this.registerModule" exists only on the main thread',
    ],
    [
      'what a plugin has added to the store',
      function () {
        return this.$api?.url
      },
      'MISSING_SCOPE',
      '"this.$api"',
    ],
    [
      'a write to the store',
      function () {
        this.cache = {}
      },
      'INVALID_CALL',
      '"this.cache"',
    ],
    [
      'an error that the action swallows',
      ({ commit }) => {
        commit('add', 1)
        try {
          commit('add', 1, { root: true })
        } catch {
          return 'fine'
        }
      },
      'MISSING_SCOPE',
      'root: true',
    ],
  ])('%s', async (_, work, code, words) => {
    const shop = offloaded({ ...store(work)(), plugins: [(store) => (store.$api = { url: '/' })] })
    const before = fingerprint(shop.state)
    expect(await failureOf(shop.dispatch('shop/work'))).toMatchObject({
      code,
      message: expect.stringContaining(words),
    })
    expect(fingerprint(shop.state)).toBe(before)
  })
})

it('logs a commit that comes after the call, once, and never writes it', async () => {
  // Inline, so that the test hears the console and holds the leftover callback.
  const pool = createPool({ inline: true })
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => (logged.mockRestore(), pool.terminate()))
  let leftover
  const shop = offloaded(
    counter({
      actions: { work: ({ commit }) => void (leftover = () => commit('add', 100)) },
      offload: { work: { pool }, add: { pool } },
    }),
  )
  await shop.dispatch('work')
  leftover()
  leftover()
  expect(logged.mock.calls.map(([error]) => error.message)).toEqual([
    expect.stringContaining('"work" committed "add" after it had ended'),
  ])
  expect(await shop.dispatch('add', 1)).toBe(2)
})
