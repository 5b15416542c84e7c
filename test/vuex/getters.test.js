import { offloadStatus, withOffload } from 'pinia-offload/vuex'
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { createApp, createSSRApp, h, nextTick, watch } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { createStore, mapGetters } from 'vuex'

const cart = (more) => ({
  namespaced: true,
  state: () => ({ rows: [3, 1, 2].map((qty, id) => ({ id, qty })), least: 2, note: '' }),
  getters: {
    visible: ({ rows, least }) => rows.filter((row) => row.qty >= least),
    total: (_state, { visible }) => visible.reduce((sum, row) => sum + row.qty, 0),
    gross: (_state, { total }, { tax }, { fee }) => total * tax.rate + fee,
    where: ({ rows }) => ({ count: rows.length, isWorker: !globalThis.document }),
  },
  mutations: {
    set: (state, fields) => Object.assign(state, fields),
    pop: (state) => state.rows.pop(),
    scale: (state, by) => state.rows.forEach((row) => (row.qty *= by)),
  },
  actions: {
    scale({ commit, getters }, by) {
      const before = getters.total
      commit('scale', by)
      return [before, getters.total, getters.visible === getters.visible]
    },
  },
  offload: { visible: true, total: true, gross: true, where: true, scale: true },
  ...more,
})

const root = (module) => ({
  strict: true,
  state: () => ({ base: 1 }),
  getters: { fee: (state) => state.base },
  mutations: { base: (state, base) => (state.base = base) },
  modules: {
    cart: module,
    tax: { state: () => ({ rate: 2 }), mutations: { rate: (state, rate) => (state.rate = rate) } },
  },
})

/** A getter's value for the present state. */
const settled = (store, type) =>
  offloadStatus(store, type)
    .settled()
    .then(() => store.getters[type])

let warn
beforeEach(() => void (warn = vi.spyOn(console, 'warn').mockImplementation(() => {})))
afterEach(() => warn.mockRestore())

describe.each([
  ['the store', (module) => createStore(withOffload(root(module)))],
  ['only the module', (module) => createStore(root(withOffload(module)))],
])('with withOffload around %s', (_name, open) => {
  it('computes the first read on the page, and later ones in a worker', async () => {
    const store = open(cart())
    expect(store.getters['cart/where']).toEqual({ count: 3, isWorker: false })
    store.commit('cart/pop')
    expect(store.getters['cart/where'].count).toBe(3)
    expect(offloadStatus(store, 'cart/where').pending).toBe(true)
    expect(await settled(store, 'cart/where')).toEqual({ count: 2, isWorker: true })
    expect(warn).not.toHaveBeenCalled()
  })

  it("holds the store's own objects, and ignores the keys that it did not read", async () => {
    const store = open(cart())
    expect((await settled(store, 'cart/visible'))[1]).toBe(store.state.cart.rows[2])
    store.commit('cart/set', { note: 'new' })
    store.commit('rate', 3)
    expect(offloadStatus(store, 'cart/visible').pending).toBe(false)
  })

  it('follows rootState and rootGetters', async () => {
    const store = open(cart())
    expect(await settled(store, 'cart/gross')).toBe(11)
    store.commit('rate', 3)
    expect(await settled(store, 'cart/gross')).toBe(16)
    store.commit('base', 5)
    expect(await settled(store, 'cart/gross')).toBe(20)
    expect(warn).not.toHaveBeenCalled()
  })

  it("is current and cached in an action, and lands with that action's commit", async () => {
    const store = open(cart())
    await Promise.all(['total', 'gross'].map((name) => settled(store, `cart/${name}`)))
    const seen = []
    const shown = () => [
      store.state.cart.rows[0].qty,
      store.getters['cart/total'],
      store.getters['cart/gross'],
    ]
    onTestFinished(watch(shown, (values) => seen.push(values), { flush: 'sync' }))
    expect(await store.dispatch('cart/scale', 2)).toEqual([5, 12, true])
    expect(seen).toEqual([[6, 12, 25]])
  })

  it.each([
    ['replaceState', () => {}],
    ['replaceState after registerModule', (store) => store.registerModule('late', { state: () => ({}) })],
    [
      'replaceState after unregisterModule',
      (store) => (store.registerModule('late', {}), store.unregisterModule('late')),
    ],
    ['replaceState after a hot update', (store) => store.hotUpdate({ mutations: {} })],
  ])('follows %s', async (_name, before) => {
    const store = open(cart({ offload: { total: true } }))
    await settled(store, 'cart/total')
    before(store)
    expect(store.getters['cart/total']).toBe(5)
    store.replaceState({ ...store.state, cart: { rows: [{ qty: 7 }], least: 0 } })
    expect(await settled(store, 'cart/total')).toBe(7)
    store.commit('cart/scale', 2)
    expect(await settled(store, 'cart/total')).toBe(14)
    expect(warn).not.toHaveBeenCalled()
  })

  it('takes new code in a hot update, also that of a getter which it reads', async () => {
    const store = open(cart({ offload: { total: true } }))
    await settled(store, 'cart/total')
    const { getters } = cart()
    store.hotUpdate({
      modules: { cart: { namespaced: true, getters: { ...getters, visible: ({ rows }) => rows } } },
    })
    expect(await settled(store, 'cart/total')).toBe(6)
    store.commit('cart/pop')
    expect(await settled(store, 'cart/total')).toBe(4)
  })

  it("takes another module's new getter in a hot update", async () => {
    const store = open(cart())
    await settled(store, 'cart/gross')
    store.hotUpdate({ getters: { fee: () => 100 } })
    expect(await settled(store, 'cart/gross')).toBe(110)
  })

  it('sees the state and the getters of a module that comes and goes', async () => {
    const getters = {
      state: (_state, _getters, rootState) => rootState.late?.n ?? 'none',
      getter: (_state, _getters, _rootState, rootGetters) => rootGetters.lateTwice ?? 'none',
    }
    const store = open(cart({ getters, offload: { state: true, getter: true } }))
    const both = () => Promise.all([settled(store, 'cart/state'), settled(store, 'cart/getter')])
    expect(await both()).toEqual(['none', 'none'])
    store.registerModule('late', { state: () => ({ n: 4 }), getters: { lateTwice: ({ n }) => n * 2 } })
    expect(await both()).toEqual([4, 8])
    store.unregisterModule('late')
    expect(await both()).toEqual(['none', 'none'])
  })

  it('keeps two uses of one module apart, and starts afresh when one is registered again', async () => {
    const store = open(cart())
    const module = withOffload(cart())
    for (const by of [2, 3]) {
      store.registerModule('other', module)
      expect(store.getters['other/total']).toBe(5)
      store.commit('other/scale', by)
      expect([await settled(store, 'other/total'), await settled(store, 'cart/total')]).toEqual([6 * by, 5])
      store.commit('other/pop')
      const waiting = offloadStatus(store, 'other/total').settled()
      store.unregisterModule('other')
      await waiting
    }
    expect(warn).not.toHaveBeenCalled()
  })

  it('throws on each read until its inputs change', async () => {
    const store = open(cart({ getters: { third: ({ rows }) => rows[2].qty }, offload: { third: true } }))
    await settled(store, 'cart/third')
    store.commit('cart/pop')
    await expect(settled(store, 'cart/third')).rejects.toThrow(TypeError)
    store.commit('cart/set', { rows: [{}, {}, { qty: 9 }] })
    expect(await settled(store, 'cart/third')).toBe(9)
  })

  it('leaves to the page a getter that returns a function, and says so', async () => {
    const byId =
      ({ rows }) =>
      (id) =>
        rows.find((row) => row.id === id)
    const store = open(cart({ getters: { byId }, offload: { byId: true } }))
    expect((await settled(store, 'cart/byId'))(1).qty).toBe(1)
    store.commit('cart/set', { rows: [{ id: 1, qty: 8 }] })
    expect(store.getters['cart/byId'](1).qty).toBe(8)
    expect(warn).toHaveBeenCalledOnce()
  })

  it('renders to a string, hydrates whatever `initial` is, and updates through mapGetters', async () => {
    const component = { computed: mapGetters('cart', ['total']), render: ({ total }) => h('p', total) }
    const [server, store] = [0, 1].map(() => open(cart({ offload: { total: { initial: -1 } } })))
    const element = document.createElement('div')
    element.innerHTML = await renderToString(createSSRApp(component).use(server))
    expect(element.innerHTML).toBe('<p>5</p>')
    const app = createSSRApp(component).use(store)
    // As a router's guard does.
    expect(store.getters['cart/total']).toBe(5)
    app.mount(element)
    expect(element.innerHTML).toBe('<p>5</p>')
    store.commit('cart/set', { least: 0 })
    await settled(store, 'cart/total')
    await nextTick()
    expect(element.innerHTML).toBe('<p>6</p>')
    expect(warn).not.toHaveBeenCalled()
  })

  it('keeps updating a mounted component after a module is registered', async () => {
    const store = open(cart())
    const element = document.createElement('div')
    createApp({ computed: mapGetters('cart', ['total']), render: ({ total }) => h('p', total) })
      .use(store)
      .mount(element)
    await settled(store, 'cart/total')
    store.registerModule('late', { state: () => ({}) })
    await nextTick()
    for (const [least, html] of [
      [0, '<p>6</p>'],
      [3, '<p>3</p>'],
    ]) {
      store.commit('cart/set', { least })
      await expect.poll(() => element.innerHTML).toBe(html)
    }
  })
})

it('offloads a getter of the root, which reads into modules', async () => {
  const getters = { sum: (state) => state.cart.least + state.tax.rate + (globalThis.document ? 0 : 100) }
  const store = createStore(withOffload({ ...root(cart({ offload: {} })), getters, offload: { sum: true } }))
  expect(store.getters.sum).toBe(4)
  store.commit('rate', 3)
  expect(await settled(store, 'sum')).toBe(105)
  store.commit('cart/pop')
  expect(offloadStatus(store, 'sum').pending).toBe(false)
  store.commit('cart/set', { least: 0 })
  expect(await settled(store, 'sum')).toBe(103)
})
