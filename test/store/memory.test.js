// @vitest-environment node
import { createPinia, disposePinia, setActivePinia } from 'pinia'
import { createPool, defineStore } from 'pinia-offload'
import { withOffload } from 'pinia-offload/vuex'
import { expect, it, onTestFinished } from 'vitest'
import { toRaw } from 'vue'
import { createStore } from 'vuex'
import { collectGarbage } from '../support/garbage.js'
import { rejection, until } from './stores.js'

/** What one collection frees may have a finalizer, which lets go of more. */
async function isFreed(weak) {
  // Pinia keeps the last one that was used.
  setActivePinia(undefined)
  for (let pass = 0; pass < 10; pass++) await collectGarbage()
  return !weak.deref()
}

/** Uses a store and disposes of it. All that is left is a weak reference to one of its rows. */
async function rowAfter(pool, use) {
  const pinia = createPinia()
  const store = defineStore('test', {
    state: () => ({ rows: [{ id: 1 }] }),
    actions: {
      work(ends) {
        this.$task.progress(1)
        while (!ends);
      },
    },
    offload: { work: { pool } },
  })(pinia)
  const row = new WeakRef(toRaw(store.rows[0]))
  await use(store)
  disposePinia(pinia)
  return row
}

it.each([
  ['lives on', (store) => store.work(true)],
  ['has ended', async (store, pool) => (await store.work(true), pool.terminate())],
  [
    'was ended in the middle of a call',
    async (store, pool) => {
      const failure = rejection(store.work(false))
      await until(() => store.$offload.work.progress > 0)
      pool.terminate()
      await failure
    },
  ],
])("frees a disposed store's state when its worker %s", async (_name, use) => {
  const pool = createPool({ size: 1 })
  onTestFinished(pool.terminate)
  expect(await isFreed(await rowAfter(pool, (store) => use(store, pool)))).toBe(true)
})

it.each([
  [
    'Pinia',
    (state, offload) => defineStore('test', { state, actions: { work() {} }, offload })(createPinia()).work(),
  ],
  [
    'Vuex',
    (state, offload) => createStore(withOffload({ state, actions: { work() {} }, offload })).dispatch('work'),
  ],
])('frees the state of a %s store that is only dropped, as after a request', async (_name, serve) => {
  const pool = createPool({ size: 1 })
  onTestFinished(pool.terminate)
  let row
  await serve(() => ({ rows: [(row = new WeakRef({ id: 1 })).deref()] }), { work: { pool } })
  expect(await isFreed(row)).toBe(true)
})
