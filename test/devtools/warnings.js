import { createPinia, disposePinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { beforeEach, onTestFinished, vi } from 'vitest'

/** What the present test has warned of. */
export const warnings = []

beforeEach(() => {
  warnings.length = 0
  const warn = vi.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text))
  return () => warn.mockRestore()
})

let stores = 0

/** A warning is given once for a name, so each store has its own. */
export const fresh = (name) => `${name}${++stores}`

export function storeOf(...definition) {
  const pinia = createPinia()
  onTestFinished(() => disposePinia(pinia))
  return defineStore(fresh('list'), ...definition)(pinia)
}
