// Each contender puts a state in a Pinia store, and returns the store and its way of running the action.
import { wrap } from 'comlink'
import { defineStore as definePlainStore } from 'pinia'
import { defineStore } from 'pinia-offload'
import { toRaw } from 'vue'

const plainStore = (id, state, actions) => definePlainStore(id, { state: () => state, actions })()

// Started by the first call, as the pool's workers are, so that every first call pays for one start.
let remote
const bridge = () => (remote ??= wrap(new Worker('/worker.js')))

function plain(id, state, { action }) {
  const store = plainStore(id, state, { action })
  return { store, call: (k) => store.action(k) }
}

function copy(id, state, { name }) {
  const store = plainStore(id, state)
  async function call(k) {
    const next = await bridge()(name, toRaw(store.$state), k)
    store.$patch((current) => Object.assign(current, next))
  }
  return { store, call }
}

function offload(id, state, { action, siblings, offload }) {
  const store = defineStore(id, {
    state: () => state,
    actions: { action, ...siblings },
    offload: { action: true, ...offload },
  })()
  return { store, call: (k) => store.action(k) }
}

export const contenders = { plain, copy, offload }
