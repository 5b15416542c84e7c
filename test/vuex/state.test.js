import { onCommit } from 'pinia-offload/vuex'
import { describe, expect, it } from 'vitest'
import { watch } from 'vue'
import { createStore } from 'vuex'
import { fingerprint, offloaded } from './tools.js'

/** A store whose action `shop/cart/work` commits `mutation`, and returns its payload. */
const options = (mutation, work, state = () => ({ rows: [{ n: 1 }], last: null })) => ({
  strict: true,
  modules: {
    products: { state: () => ({ all: [{ stock: 5, tags: ['a'] }] }) },
    shop: {
      namespaced: true,
      modules: {
        cart: {
          namespaced: true,
          state,
          mutations: { mutation },
          actions: { work: ({ commit }, payload) => (commit('mutation', payload), payload) },
          offload: { work },
        },
      },
    },
  },
})

/** Dispatches twice, with a payload from the store's own state, and compares with a plain store each time. */
async function expectParity(given, payloadOf = () => undefined) {
  const stores = [createStore(given()), offloaded(given())]
  for (let round = 0; round < 2; round++) {
    const [expected, actual] = await Promise.all(
      stores.map(async (store) => {
        const result = await store.dispatch('shop/cart/work', payloadOf(store.state))
        return fingerprint([store.state, result])
      }),
    )
    expect(actual).toBe(expected)
  }
  return stores[1]
}

describe.each([true, { pick: ['rows'] }, { pick: ['last', 'rows'] }, { root: true }])(
  'with the option %j',
  (work) => {
    it('a row of the module in the payload is that row', async () => {
      const again = (state, { row }) => (row.n++, state.rows.push(row))
      await expectParity(
        () => options(again, work),
        (state) => ({ row: state.shop.cart.rows[0] }),
      )
    })

    it('an object of another module in the payload is that object', async () => {
      const add = (state, product) => (product.stock--, product.tags.push('sold'), state.rows.push(product))
      await expectParity(
        () => options(add, work),
        (state) => state.products.all[0],
      )
    })

    it("a change to another module's object alone is a mutation, with its patch", async () => {
      const store = offloaded(options((_state, product) => product.stock--, work))
      const seen = []
      watch(
        () => store.state.products.all[0].stock,
        (stock) => seen.push(stock),
        { flush: 'sync' },
      )
      onCommit(store, ({ patches }) => seen.push(...patches))
      await store.dispatch('shop/cart/work', store.state.products.all[0])
      expect(seen).toEqual([4, { op: 'replace', path: ['products', 'all', 0, 'stock'], value: 4 }])
    })
  },
)

describe("a module's state", () => {
  it('is itself when it is the payload', async () => {
    const check = (state, given) => (given.last = given === state)
    await expectParity(
      () => options(check, true),
      (state) => state.shop.cart,
    )
  })

  it('is itself when a row points back at it', async () => {
    const link = (state) =>
      state.rows[0].owner
        ? state.rows[0].owner.rows.push(state.rows[0].owner === state)
        : (state.rows[0].owner = state)
    await expectParity(() => options(link, true))
  })

  it('can be an array', async () => {
    await expectParity(() =>
      options(
        (list) => list.unshift(list.length),
        true,
        () => [],
      ),
    )
  })

  it('can be a class instance', async () => {
    class Cart {
      count = 0
    }
    const store = await expectParity(() =>
      options(
        (cart) => cart.count++,
        true,
        () => new Cart(),
      ),
    )
    expect(store.state.shop.cart).toBeInstanceOf(Cart)
  })

  it('keeps the order of keys that come and go', async () => {
    const cycle = (state) => {
      const [[key, value]] = Object.entries(state)
      delete state[key]
      state[key] = value
    }
    await expectParity(() => options(cycle, true))
  })
})
