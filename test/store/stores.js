import { createPinia, defineStore as definePlainStore, disposePinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { createApp, watch } from 'vue'
import { onTestFinished } from 'vitest'

/** A Pinia that is installed in an app, so that its plugins run, and that ends with the test. */
export function freshPinia(...plugins) {
  const pinia = createPinia()
  createApp({}).use(pinia)
  for (const plugin of plugins) pinia.use(plugin)
  onTestFinished(() => disposePinia(pinia))
  return pinia
}

/** A store whose actions are all offloaded, each with `options`. */
export function offloaded(state, actions, options = true, more = {}) {
  const offload = Object.fromEntries(Object.keys(actions).map((name) => [name, options]))
  return defineStore('test', { state, actions, offload, ...more })(freshPinia())
}

export const plain = (state, actions) => definePlainStore('test', { state, actions })(freshPinia())

/** Resolves once a reactive condition holds. */
export function until(condition) {
  if (condition()) return Promise.resolve()
  return new Promise((resolve) => {
    const stop = watch(condition, (holds) => holds && (stop(), resolve()), { flush: 'sync' })
  })
}

/**
 * Calls an action that reports progress, and runs `edit` on that report. A worker's messages arrive in order, so
 * the edit always falls after the snapshot and before the commit.
 */
export function callAndEdit(store, name, edit, ...args) {
  const result = store[name](...args)
  until(() => store.$offload[name].progress > 0).then(edit)
  return result
}

/** What a promise rejects with. Fails if it resolves. */
export const rejection = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`Expected a rejection, but got ${value}`)),
    (error) => error,
  )
