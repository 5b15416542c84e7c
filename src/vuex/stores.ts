/** Vuex hands a getter its state but not its store, and has no hook for a module. So stores are noted by their state. */
import { toRaw, type App } from 'vue'
import * as vuex from 'vuex'
import type { Store } from './internals'

const byState = new WeakMap<object, Store>()
const apps = new WeakMap<Store, App>()
let isWatching = false

export function noteStore(store: Store): void {
  const { _state, _modules } = toRaw(store)
  const state = toRaw(_state ? toRaw(_state).data : _modules.root.state)
  if (state) byState.set(state, toRaw(store))
}

/** Notes each store as it installs a module or has its state replaced, which go through `_withCommit`, and its app. */
export function watchStores(): void {
  if (isWatching) return
  isWatching = true
  const { prototype } = (vuex as unknown as { Store: { prototype: Store } }).Store
  const { _withCommit, install } = prototype
  prototype.install = function (this: Store, app, key) {
    apps.set(toRaw(this), app)
    install.call(this, app, key)
  }
  prototype._withCommit = function (this: Store, write) {
    _withCommit.call(this, write)
    noteStore(this)
  }
}

export const appOf = (store: Store): App | undefined => apps.get(store)

/** The store whose getter was given these. */
export function storeOf(rootState: object, rootGetters: object): Store | undefined {
  const store = byState.get(toRaw(rootState))
  return store && toRaw(store.getters) === toRaw(rootGetters) ? store : undefined
}
