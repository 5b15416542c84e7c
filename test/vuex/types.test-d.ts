import {
  offloadStatus,
  onCommit,
  warmUp,
  withOffload,
  type OffloadContext,
  type OffloadGetterStatus,
  type OffloadModule,
  type OffloadStatus,
} from 'pinia-offload/vuex'
import type { Patch } from 'immer'
import { expectTypeOf } from 'vitest'
// By its path, because Vuex's package does not export its types.
import { createStore, type ActionContext, type Module } from '../../node_modules/vuex/types/index'

interface Cart {
  rows: { price: number }[]
}
interface Root {
  rate: number
}

const cart = withOffload({
  namespaced: true,
  state: (): Cart => ({ rows: [] }),
  getters: {
    total: (state) => state.rows.reduce((sum, row) => sum + row.price, 0),
    taxed: (_state, getters: { total: number }, rootState: Root) => getters.total * rootState.rate,
  },
  mutations: {
    scale(state, rate: number) {
      expectTypeOf(state).toEqualTypeOf<Cart>()
      for (const row of state.rows) row.price *= rate
    },
  },
  actions: {
    async reprice({ state, commit, dispatch, $task }, rate: number) {
      expectTypeOf(state).toEqualTypeOf<Cart>()
      expectTypeOf($task.signal).toEqualTypeOf<AbortSignal>()
      commit('scale', rate)
      commit({ type: 'scale', rate }, { root: true })
      await dispatch('other')
      await this.dispatch('other')
      // @ts-expect-error -- progress is a number
      $task.progress('half')
    },
    annotated: ({ getters, rootState }: OffloadContext<Cart, Root, { total: number }>) =>
      getters.total * rootState.rate,
    withVuexType: ({ state }: ActionContext<Cart, Root>) => state.rows.length,
    global: { root: true, handler: ({ state }) => expectTypeOf(state).toEqualTypeOf<Cart>() },
  },
  offload: { reprice: true, annotated: { root: true, concurrency: 'latest' }, global: false },
})

const typedByVuex: Module<Cart, Root> = { state: { rows: [] }, actions: { load() {} } }

const store = createStore(
  withOffload({
    strict: true,
    state: { rate: 1 },
    plugins: [(store) => void store.hasModule('cart')],
    modules: {
      cart,
      typedByVuex,
      inline: {
        state: () => ({ count: 0 }),
        actions: { count: ({ state }) => expectTypeOf(state.count).toBeNumber() },
        offload: { count: true },
      },
    },
  }),
)
expectTypeOf(store.state.rate).toBeNumber()

store.registerModule('second', cart)
store.registerModule('third', withOffload({ ...typedByVuex, offload: { load: true } }))
store.hotUpdate(withOffload({ modules: { cart } }))
createStore<Root>({ state: { rate: 1 }, modules: { cart } })

expectTypeOf(offloadStatus(store, 'cart/reprice').pending).toBeBoolean()
expectTypeOf(warmUp(store)).toEqualTypeOf<Promise<void>>()
onCommit(store, ({ patches }) => expectTypeOf(patches).toEqualTypeOf<Patch[]>())

// @ts-expect-error -- not an action
withOffload({ actions: { load() {} }, offload: { lod: true } })
// @ts-expect-error -- not an option
withOffload({ actions: { load() {} }, offload: { load: { roots: true } } })
// @ts-expect-error -- not a store
offloadStatus(cart, 'reprice')
// @ts-expect-error -- the status is read-only
offloadStatus(store, 'cart/reprice').pending = false

// Getters, page calls and transactions.
const state = (): Cart => ({ rows: [] })
withOffload({
  state,
  getters: { count: ({ rows }) => rows.length, cheap: ({ rows }) => rows.filter(({ price }) => price < 5) },
  actions: { load: ({ dispatch }) => dispatch('fetch'), fetch() {} },
  offload: {
    count: { initial: 0, root: true },
    cheap: { initial: [] },
    load: { transaction: false },
    fetch: 'main',
  },
  modules: {
    inline: { state, getters: { count: ({ rows }) => rows.length }, offload: { count: { initial: 0 } } },
  },
})
withOffload({ ...typedByVuex, offload: { total: { initial: 0 } } })
offloadStatus(store, 'cart/total') satisfies OffloadGetterStatus
// @ts-expect-error -- not of the getter's type
withOffload({ state, getters: { count: ({ rows }) => rows.length }, offload: { count: { initial: 'none' } } })
// @ts-expect-error -- a getter cannot be a page call
withOffload({ state, getters: { count: ({ rows }) => rows.length }, offload: { count: 'main' } })
// @ts-expect-error -- not a getter
withOffload({ state, getters: { count: ({ rows }) => rows.length }, offload: { cuont: true } })
// @ts-expect-error -- an option of getters
withOffload({ actions: { load() {} }, offload: { load: { initial: 0 } } })

withOffload({
  state,
  plugins: [(given) => given.subscribe(({ type }, { rows }) => [type.length, rows.length])],
})

// Types that are written out.
offloadStatus(store, 'cart/reprice') satisfies OffloadStatus
const annotated: OffloadModule<Cart, 'load'> = {
  state,
  getters: { count: ({ rows }) => rows.length },
  actions: { load() {} },
  offload: { load: true },
}
withOffload(annotated)
withOffload(annotated as OffloadModule<Cart>)
withOffload<Cart, 'load', unknown>({
  state,
  getters: { count: ({ rows }) => rows.length },
  actions: { load() {} },
})
