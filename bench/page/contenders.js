// Each contender puts a state in a Pinia store, and returns the store and its way of running the action.
import { wrap } from 'comlink'
import { defineStore as definePlainStore } from 'pinia'
import { defineStore } from 'pinia-offload'
import { toRaw } from 'vue'

const plainStore = (state, actions) => definePlainStore('bench', { state: () => state, actions })()

// Started by the first call, as the pool's workers are, so that every first call pays for one start.
let remote
const bridge = () => (remote ??= wrap(new Worker('/worker.js')))

function applyPatch(state, { op, path, value }) {
  let target = state
  for (const step of path.slice(0, -1)) target = target instanceof Map ? target.get(step) : target[step]
  const key = path.at(-1)
  if (target instanceof Map) return op === 'remove' ? target.delete(key) : target.set(key, value)
  if (op === 'replace') target[key] = value
  else if (Array.isArray(target)) target.splice(key, ...(op === 'add' ? [0, value] : [1]))
  else if (op === 'add') target[key] = value
  else delete target[key]
}

/** Reads every field once and returns how many there were, so that the pass cannot be optimised away. */
function readAll(value) {
  if (typeof value !== 'object') return value === undefined ? 0 : 1
  let count = 0
  if (ArrayBuffer.isView(value)) for (let i = 0; i < value.length; i++) count += value[i] >= 0 ? 1 : 0
  else if (Array.isArray(value)) for (let i = 0; i < value.length; i++) count += readAll(value[i])
  else if (value instanceof Map) for (const entry of value.values()) count += readAll(entry)
  else for (const key in value) count += readAll(value[key])
  return count
}

export const contenders = {
  plain(state, { action }) {
    const store = plainStore(state, { action })
    return { store, call: (k) => store.action(k) }
  },

  copy(state, { name }) {
    const store = plainStore(state)
    async function call(k) {
      const next = await bridge().copy(name, toRaw(store.$state), k)
      store.$patch((current) => Object.assign(current, next))
    }
    return { store, call }
  },

  immer(state, { name }) {
    const store = plainStore(state)
    async function call(k) {
      const patches = await bridge().patches(name, toRaw(store.$state), k)
      store.$patch((current) => patches.forEach((patch) => applyPatch(current, patch)))
    }
    return { store, call }
  },

  offload(state, { action, offload = true }) {
    const store = defineStore('bench', {
      state: () => state,
      actions: { action },
      offload: { action: offload },
    })()
    return { store, call: (k) => store.action(k) }
  },

  /** Runs no action. It is the least that anything pays which finds changes by looking at the state. */
  floor(state) {
    return { store: plainStore(state), call: () => readAll(state) }
  },
}
