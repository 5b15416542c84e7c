import { createPool } from 'pinia-offload'
import { offloadStatus, withOffload } from 'pinia-offload/vuex'
import { expect, it, onTestFinished } from 'vitest'
import { computed, createApp, h, nextTick, ref, watch } from 'vue'
import { createStore } from 'vuex'
import { storeOf, warnings } from './warnings.js'

function counter(act) {
  const store = storeOf({
    state: () => ({ n: 1 }),
    getters: {
      twice: ({ n }) => n * 2,
      label() {
        return `${this.twice}`
      },
    },
    actions: { act },
    offload: { twice: true },
  })
  void store.label
  return store
}

const NAMES_SETTLED =
  /action list\d+\.act read the getter list\d+\.twice .*await store\.\$offload\.twice\.settled\(\)/

it.each(['twice', 'label'])('warns once of an action that reads %s after a write', (name) => {
  const store = counter(function () {
    this.n++
    return [this[name], this[name]]
  })
  store.act()
  store.act()
  expect(warnings).toEqual([expect.stringMatching(NAMES_SETTLED)])
})

it('warns after an await, though the computed answers from its cache', async () => {
  const store = counter(async function act() {
    await null
    return this.twice
  })
  store.n++
  void store.twice
  expect(warnings).toEqual([])
  expect(await store.act()).toBe(2)
  expect(warnings).toEqual([expect.stringMatching(NAMES_SETTLED)])
})

it('says nothing of an action that waits, nor of renders, watchers and other code meanwhile', async () => {
  const store = counter(async function act() {
    this.n++
    await this.$offload.twice.settled()
    return this.twice
  })
  const app = createApp(() => h('p', `${store.n} ${store.twice}`))
  app.mount(document.createElement('div'))
  onTestFinished(() => app.unmount())
  watch(
    () => store.n,
    () => store.twice,
    { flush: 'sync' },
  )
  const call = store.act()
  await nextTick()
  expect(store.twice).toBe(2)
  expect(await call).toBe(4)
  expect(warnings).toEqual([])
})

it("warns of a setup store's action", () => {
  const pool = createPool()
  onTestFinished(() => pool.terminate())
  const store = storeOf(
    () => {
      const n = ref(1)
      const twice = computed(() => n.value * 2)
      return {
        n,
        twice,
        act() {
          return this.twice
        },
      }
    },
    { offload: { twice: { pool, initial: 0 } } },
  )
  store.act()
  expect(warnings).toEqual([expect.stringMatching(NAMES_SETTLED)])
})

it('warns of a Vuex action', async () => {
  const cart = {
    namespaced: true,
    state: () => ({ n: 1 }),
    getters: { total: ({ n }) => n * 2 },
    mutations: { add: (state) => state.n++ },
    actions: {
      async pay({ commit, getters }) {
        commit('add')
        await null
        return getters.total
      },
    },
    offload: { total: true },
  }
  const store = createStore(withOffload({ modules: { cart } }))
  void store.getters['cart/total']
  await store.dispatch('cart/pay')
  expect(warnings).toEqual([
    expect.stringMatching(/cart\/pay .*offloadStatus\(store, 'cart\/total'\)\.settled\(\)/),
  ])
  await offloadStatus(store, 'cart/total').settled()
})
