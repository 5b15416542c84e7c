/** Vuex hands a getter its state but not its store, and has no hook for a module. So stores are noted by their state. */
import { toRaw } from 'vue'
import * as vuex from 'vuex'
import type { Store } from './internals'

const byState = new WeakMap<object, Store>()
let isWatching = false

export function noteStore(store: Store): void {
  const { _state, _modules } = toRaw(store)
  const state = toRaw(_state ? toRaw(_state).data : _modules.root.state)
  if (state) byState.set(state, toRaw(store))
}

/** Notes each store as it installs a module or has its state replaced, both of which go through `_withCommit`. */
export function watchStores(): void {
  if (isWatching) return
  isWatching = true
  const { prototype } = (vuex as unknown as { Store: { prototype: Store } }).Store
  const { _withCommit } = prototype
  prototype._withCommit = function (this: Store, write) {
    _withCommit.call(this, write)
    noteStore(this)
  }
}

/** The store whose getter was given these. */
export function storeOf(rootState: object, rootGetters: object): Store | undefined {
  const store = byState.get(toRaw(rootState))
  return store && toRaw(store.getters) === toRaw(rootGetters) ? store : undefined
}
