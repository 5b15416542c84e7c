import { withOffload } from 'pinia-offload/vuex'
import { expect } from 'vitest'
import { toRaw } from 'vue'
import { createStore } from 'vuex'

export const offloaded = (options) => createStore(withOffload(options))

/** What a promise rejects with. */
export const failureOf = (promise) =>
  promise.then(
    (value) => expect.unreachable(`It resolved to ${value}`),
    (error) => error,
  )

/** The state as text that also tells key order, and which objects are one and the same. */
export function fingerprint(state) {
  const ids = new Map()
  return JSON.stringify(state, (_key, given) => {
    const value = toRaw(given)
    if (value === undefined) return '<undefined>'
    if (!value || typeof value !== 'object') return value
    if (ids.has(value)) return `<same as ${ids.get(value)}>`
    ids.set(value, ids.size)
    return value instanceof Map || value instanceof Set ? [...value] : value
  })
}

/** Dispatches to a plain store and to an offloaded one, and expects the same result and state. */
export async function expectParity(makeOptions, ...args) {
  const [plain, store] = [createStore(makeOptions()), offloaded(makeOptions())]
  const expected = await plain.dispatch(...args)
  const result = await store.dispatch(...args)
  expect(fingerprint([store.state, result])).toBe(fingerprint([plain.state, expected]))
  return { store, result }
}

/** The types of a store's mutations from now on. */
export function mutationsOf(store) {
  const types = []
  store.subscribe(({ type }) => types.push(type))
  return types
}
