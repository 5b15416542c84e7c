/** All that we use of Vuex's private fields. test/vuex pins it against the real library. */
import type { App } from 'vue'
import type { AnyFunction } from '../protocol/messages'

export type Handler = (this: Store, context: Context, payload: unknown) => unknown
export type RawAction = Handler | { root?: boolean; handler: Handler }

/** A module, or a store's options, as it was written. */
export interface RawModule {
  namespaced?: boolean
  actions?: Record<string, RawAction>
  getters?: Record<string, AnyFunction>
  mutations?: Record<string, AnyFunction>
  modules?: Record<string, RawModule>
  plugins?: ((store: Store) => unknown)[]
  offload?: object
}

export interface Context {
  state: unknown
  getters: object
  commit: unknown
  $task?: unknown
}

export interface ModuleNode {
  _rawModule: RawModule
  _children: Record<string, ModuleNode | undefined>
  context: Context
  state: object
}

export interface Store {
  state: object
  /** A new object after each change to the modules. */
  getters: object
  commit(type: string, payload: unknown): void
  dispatch(type: string, payload: unknown): unknown
  install(app: App, key?: unknown): void
  registerModule(path: unknown, module: RawModule, options?: unknown): void
  unregisterModule(path: unknown): void
  hotUpdate(update: RawModule): void
  _withCommit(write: () => void): void
  /** Missing while the store is being made. */
  _state?: { data: object }
  _actions: Record<string, AnyFunction[]>
  _modules: { root: ModuleNode }
  /** A new object when Vuex has installed all modules afresh, which `registerModule` does not do. */
  _mutations: Record<string, unknown[] | undefined>
}

/** A module at its place in a store. */
export interface Installed {
  node: ModuleNode
  path: string[]
  namespace: string
}

export const isStore = (value: unknown): value is Store => !!(value as Store | undefined)?._modules?.root

/** The name of a module in messages and in `serve`. */
export const keyOf = (path: string[]): string => path.join('/') || '/'

export const handlerOf = (action: RawAction): Handler =>
  (action as { handler?: Handler })?.handler ?? (action as Handler)

/** The type under which a module's action is dispatched. */
export const typeOf = (action: RawAction, name: string, namespace: string): string =>
  (action as { root?: boolean }).root ? name : namespace + name

/** A module and those in it, parents first. */
export function listModules(node: ModuleNode, path: string[] = [], namespace = ''): Installed[] {
  const children = Object.entries(node._children).flatMap(([key, child]) =>
    listModules(child!, [...path, key], child!._rawModule.namespaced ? `${namespace}${key}/` : namespace),
  )
  return [{ node, path, namespace }, ...children]
}

/**
 * Runs `write` as a real mutation. Its handler is there only for this commit, because a mutation often has the
 * name of an action, and the store's own must neither run now nor be displaced later.
 */
export function commitAs(store: Store, type: string, payload: unknown, write: () => void): void {
  const mutations = store._mutations
  const own = mutations[type]
  const restore = (): unknown => (own ? (mutations[type] = own) : delete mutations[type])
  const ours = [
    () => {
      // First, since a watcher or a subscriber may commit the store's own.
      restore()
      write()
    },
  ]
  mutations[type] = ours
  try {
    store.commit(type, payload)
  } finally {
    // A plugin that wraps `commit` may have thrown before it got to the handler.
    if (mutations[type] === ours) restore()
  }
}
