import { createPool } from 'pinia-offload/core'
import { offloadStatus, warmUp, withOffload } from 'pinia-offload/vuex'
import { describe, expect, it, onTestFinished } from 'vitest'
import { watch } from 'vue'
import { createStore } from 'vuex'
import { attach } from '../../src/vuex/with-offload'
import { cart } from './cart.js'
import { failureOf, mutationsOf, offloaded } from './tools.js'

const replicasOf = (store) => [...attach(store).engine.replicas.all].map(({ id }) => id)

/** Calls `step` on the main thread when the action reports progress, which is before its commit. */
function during(store, type, step) {
  watch(() => offloadStatus(store, type).progress, step, { flush: 'sync', once: true })
}

describe('registerModule', () => {
  it('takes withOffload(module) on a plain store', async () => {
    const store = createStore({ strict: true })
    store.registerModule('cart', withOffload(cart({ where: true, reprice: true })))
    expect([await store.dispatch('cart/where'), await store.dispatch('cart/reprice', 2)]).toEqual([
      'worker',
      120,
    ])
  })

  it('takes a bare module on a store that has withOffload, also from a plugin', async () => {
    const plugin = (store) => store.registerModule('early', cart({ where: true }))
    const store = offloaded({ plugins: [plugin] })
    store.registerModule(['early', 'late'], cart({ where: true }))
    expect([await store.dispatch('early/where'), await store.dispatch('early/late/where')]).toEqual([
      'worker',
      'worker',
    ])
  })

  it('refuses a bad option before it changes the store', () => {
    const store = offloaded({})
    expect(() => store.registerModule('cart', cart({ typo: true }))).toThrow('no action "typo"')
    expect(store.hasModule('cart')).toBe(false)
  })

  it('keeps state with preserveState', async () => {
    const store = offloaded({ state: { cart: { rows: [{ price: 1 }] } } })
    store.registerModule('cart', cart(), { preserveState: true })
    expect(await store.dispatch('cart/reprice', 2)).toBe(2)
  })

  it('gives one module that is registered twice two states, statuses and mutation types', async () => {
    const module = withOffload(cart({ reprice: { concurrency: 'latest' } }))
    const store = createStore({ modules: { a: module } })
    store.registerModule('b', module)
    const types = mutationsOf(store)
    const first = store.dispatch('a/reprice', 2)
    expect(['a', 'b'].map((name) => offloadStatus(store, `${name}/reprice`).pending)).toEqual([true, false])
    expect(await Promise.all([first, store.dispatch('b/reprice', 3)])).toEqual([120, 180])
    expect(types).toEqual(['a/reprice', 'b/reprice'])
  })

  it('brings a later module into the calls that reach it', async () => {
    const store = offloaded({ modules: { cart: cart() } })
    await store.dispatch('cart/reprice', 2)
    const sharing = { ...cart({}), namespaced: false, getters: {}, actions: {} }
    store.registerModule(['cart', 'extra'], sharing)
    await store.dispatch('cart/reprice', 2)
    expect(store.state.cart.extra.rows[0].price).toBe(20)
  })

  it('turns a call into an error once a later module shares its mutation', async () => {
    const store = offloaded({ modules: { cart: { ...cart(), namespaced: false } } })
    await store.dispatch('reprice', 2)
    store.registerModule('late', { mutations: { scale() {} } })
    await expect(store.dispatch('reprice', 2)).rejects.toThrow('The module "late" has the mutation "scale"')
  })

  it('runs handlers of one type in the order of their registration, as Vuex does', async () => {
    const named = (name) => ({ state: { name }, actions: { name: ({ state }) => state.name } })
    async function orders(create) {
      const store = create({
        actions: { names: ({ dispatch }) => dispatch('name') },
        modules: { a: named('a'), b: named('b') },
        offload: { names: true },
      })
      store.registerModule(['a', 'inner'], named('inner'))
      store.registerModule('gone', named('gone'))
      const registered = await store.dispatch('names')
      store.unregisterModule('gone')
      return [registered, await store.dispatch('names')]
    }
    expect(await orders(offloaded)).toEqual(await orders(createStore))
  })

  it('keeps the replica of a module that it does not touch', async () => {
    const store = offloaded({ modules: { cart: cart() } })
    await warmUp(store)
    const before = replicasOf(store)
    store.registerModule('other', cart())
    store.unregisterModule('other')
    await store.dispatch('cart/reprice', 2)
    expect([before.length, replicasOf(store)]).toEqual([1, before])
  })
})

describe('unregisterModule', () => {
  it('cancels the running and queued calls of the module and its children, and frees their replicas', async () => {
    const store = createStore({})
    store.registerModule('cart', withOffload({ ...cart({ hang: true }), modules: { inner: cart() } }))
    during(store, 'cart/hang', () => store.unregisterModule('cart'))
    const errors = await Promise.all(
      [store.dispatch('cart/hang'), store.dispatch('cart/inner/reprice', 2)].map(failureOf),
    )
    expect(errors.map(({ name }) => name)).toEqual(['AbortError', 'AbortError'])
    expect([store.state, replicasOf(store)]).toEqual([{}, []])
  })

  it('lets no old call write to a new module of the same name, and keeps the status working', async () => {
    const store = offloaded({})
    store.registerModule('cart', cart())
    const status = offloadStatus(store, 'cart/reprice')
    const old = failureOf(store.dispatch('cart/reprice', 2))
    store.unregisterModule('cart')
    store.registerModule('cart', cart())
    const fresh = store.dispatch('cart/reprice', 3)
    expect(status.pending).toBe(true)
    expect([(await old).name, await fresh]).toEqual(['AbortError', 180])
  })

  it('lets a queued call of the parent run without the module', async () => {
    const store = offloaded(cart())
    store.registerModule('extra', { ...cart({}), namespaced: false, getters: {}, actions: {} })
    const call = store.dispatch('reprice', 2)
    store.unregisterModule('extra')
    expect([await call, Object.keys(store.state)]).toEqual([120, ['rows', 'note']])
  })
})

describe('replaceState', () => {
  it.each([true, { root: true }])('is seen by the next call, for the option %o', async (reprice) => {
    const store = offloaded({ strict: true, modules: { cart: cart({ reprice }) } })
    await store.dispatch('cart/reprice', 2)
    store.replaceState({ cart: { rows: [{ price: 7 }] } })
    expect([await store.dispatch('cart/reprice', 2), store.getters['cart/total']]).toEqual([14, 14])
  })

  it.each([
    ['reject', 'CONFLICT', { rows: [], note: 'new' }],
    ['retry', undefined, { rows: [], note: 'worker' }],
    ['main', undefined, { rows: [], note: 'new' }],
    ['worker', undefined, { ...cart().state(), note: 'worker' }],
  ])('during a call is an edit on the main thread, under conflict: %s', async (conflict, code, expected) => {
    const work = ({ commit, $task }) => ($task.progress(1), commit('note', 'worker'))
    const store = offloaded({
      strict: true,
      modules: { cart: { ...cart({ work: { conflict } }), actions: { work } } },
    })
    during(store, 'cart/work', () => store.replaceState({ cart: { rows: [], note: 'new' } }))
    expect(await store.dispatch('cart/work').catch((error) => error.code)).toBe(code)
    expect(store.state.cart).toEqual(expected)
  })

  it('that leaves a module out fails its calls', async () => {
    const store = offloaded({ modules: { cart: cart() } })
    store.replaceState({})
    await expect(store.dispatch('cart/reprice', 2)).rejects.toThrow(
      'The state of the module "cart" is missing',
    )
  })
})

describe('hotUpdate', () => {
  const halve = { scale: (state) => state.rows.forEach((row) => (row.price /= 2)) }

  it('gives the worker new mutations and getters', async () => {
    const store = offloaded(cart())
    await store.dispatch('reprice', 2)
    store.hotUpdate({ mutations: halve, getters: { total: (state) => state.rows[0].price } })
    expect(await store.dispatch('reprice', 2)).toBe(10)
  })

  it('keeps new actions offloaded when the update has no offload', async () => {
    const store = offloaded({ modules: { cart: cart({ where: true, reprice: true }) } })
    const where = () => (globalThis.document ? 'new main' : 'new worker')
    store.hotUpdate({ modules: { cart: { namespaced: true, actions: { where } } } })
    expect(await store.dispatch('cart/where')).toBe('new worker')
  })

  it.each([
    ['bare', (update) => update],
    ['wrapped', withOffload],
  ])('takes the offload of a %s update', async (_, wrap) => {
    const store = offloaded({ modules: { cart: cart({}) } })
    store.hotUpdate(wrap({ modules: { cart: cart({ where: true }) } }))
    expect(await store.dispatch('cart/where')).toBe('worker')
    store.hotUpdate(wrap({ modules: { cart: cart({ where: false }) } }))
    expect(await store.dispatch('cart/where')).toBe('main')
  })

  it('lets a running call finish, in the same status', async () => {
    const store = offloaded(cart())
    const call = store.dispatch('reprice', 2)
    store.hotUpdate(cart())
    expect([offloadStatus(store, 'reprice').pending, await call]).toEqual([true, 120])
  })

  it('changes nothing when the update has a bad option', async () => {
    const store = offloaded({ ...cart({ where: true }), modules: { cart: cart() } })
    const update = { ...cart({}), modules: { cart: cart({ typo: true }) } }
    expect(() => store.hotUpdate(update)).toThrow('no action "typo"')
    store.hotUpdate({ actions: cart().actions })
    expect(await store.dispatch('where')).toBe('worker')
  })

  it('gives an inline pool the new code too', async () => {
    const pool = createPool({ inline: true })
    onTestFinished(() => pool.terminate())
    const store = offloaded(cart({ reprice: { pool } }))
    await store.dispatch('reprice', 2)
    store.hotUpdate({ mutations: halve })
    expect(await store.dispatch('reprice', 2)).toBe(60)
  })
})
