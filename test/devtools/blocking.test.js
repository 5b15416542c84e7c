import { withOffload } from 'pinia-offload/vuex'
import { beforeEach, expect, it, vi } from 'vitest'
import { computed, watch } from 'vue'
import { createStore } from 'vuex'
import { add, detailsOf, events, nodeNamed, storeWith } from './attached.js'
import { storeOf } from './warnings.js'

/** The clock moves only when a member says so, so that the machine's speed plays no part. */
let now = 0
const block = (ms) => (now += ms)

beforeEach(() => {
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
  return () => clock.mockRestore()
})

const advice = () =>
  events.filter(({ subtitle }) => subtitle === 'blocks the page').map(({ data }) => data.advice)

it('says once which plain member blocks, for how long, and the line to add', async () => {
  const store = storeOf({
    getters: {
      heavy: () => block(120),
      usesHeavy() {
        return this.heavy
      },
    },
    actions: { sort: () => block(51), quick: () => block(50), asks: () => block(99) },
    offload: { asks: 'main' },
  })
  void [store.usesHeavy, store.sort(), store.sort(), store.quick(), store.asks()]
  const { children } = await nodeNamed('Hints', store.$id)
  expect(advice()).toEqual([
    `The getter ${store.$id}.heavy blocked the page for 120 ms. Add \`offload: { heavy: true }\`.`,
    `The action ${store.$id}.sort blocked the page for 51 ms. Add \`offload: { sort: true }\`. Its callers must then await it.`,
  ])
  expect((await detailsOf(children[0])).hint).toEqual({
    add: 'offload: { heavy: true }',
    advice: advice()[0],
    time: '120.0 ms',
  })
})

it('holds neither a wait nor the first read of an offloaded getter against a member', async () => {
  const store = storeOf({
    getters: { heavy: () => block(120) },
    actions: {
      async load() {
        void this.heavy
        await null
      },
    },
    offload: { heavy: true },
  })
  const call = store.load()
  block(500)
  await call
  expect(await nodeNamed('Hints', store.$id)).toBeUndefined()
})

it('times the members of a setup store and of Vuex', async () => {
  const store = storeOf(() => ({ heavy: computed(() => block(60)), sort: () => block(70) }))
  void [store.heavy, store.sort()]
  const cart = { namespaced: true, getters: { total: () => block(80) }, actions: { pay: () => block(90) } }
  const vuex = createStore(withOffload({ modules: { cart } }))
  await vuex.dispatch('cart/pay', vuex.getters['cart/total'])
  expect(advice()).toEqual([
    expect.stringMatching(/getter .* 60 ms.*heavy: true.*bundler plugin/),
    expect.stringMatching(/action .* 70 ms.*sort: true/),
    expect.stringMatching(/getter vuex\.cart.total .* 80 ms.*\{ total: true \}/),
    expect.stringMatching(/action vuex\.cart\/pay .* 90 ms.*\{ pay: true \}/),
  ])
})

it("says how much of a commit was watchers, and names Pinia's", async () => {
  const store = storeWith({ add })
  watch(
    () => store.count,
    () => block(900),
    { flush: 'sync' },
  )
  await store.add(1)
  const shown = { time: '900.0 ms of committing', cause: expect.stringContaining("Pinia's deep watcher") }
  expect((await detailsOf((await nodeNamed('Recent')).children[0]))['slow watchers']).toMatchObject(shown)
  expect(events.find(({ subtitle }) => subtitle === 'committed').data['slow watchers']).toMatchObject(shown)
})
