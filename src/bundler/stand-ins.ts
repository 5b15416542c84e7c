/**
 * What generated code calls. This is the one file of the plugin that runs in the app: it is embedded as text
 * in the modules that need it, so the package has no entry point for it.
 */
type State = Record<string, unknown>

interface Ref {
  readonly __v_isRef: true
  value: unknown
}

interface Module {
  modules?: Record<string, Module>
  offload?: object
}

function missing(name: string): never {
  const message = `Offloaded code used \`${name}\`, which the bundler plugin did not put into the worker. Use it by its name in the action, so that the build includes it or says why it cannot.`
  throw Object.assign(new Error(message), { name: 'OffloadError', code: 'MISSING_SCOPE' })
}

const refOf = (get: () => unknown, set?: (value: unknown) => void): Ref => ({
  __v_isRef: true,
  get value() {
    return get()
  },
  set value(value) {
    set?.(value)
  },
})

const unref = (value: unknown): unknown => ((value as Ref | null)?.__v_isRef ? (value as Ref).value : value)

function toRef(owner: unknown, key?: string, fallback?: unknown): unknown {
  const state = owner as State
  if (key !== undefined) {
    return refOf(
      () => (state[key] === undefined ? fallback : state[key]),
      (value) => (state[key] = value),
    )
  }
  if (typeof owner === 'function') return refOf(owner as () => unknown)
  return (owner as Ref | null)?.__v_isRef ? owner : { __v_isRef: true, value: owner }
}

/** A ref of a setup store, as a view on the worker's stand-in for the store. */
function stateRef(store: State, key: string): Ref {
  return refOf(
    () => {
      const value = store[key]
      if (value !== undefined || key in store) return value
      const message = `\`${key}\` is not state of the store, so a worker does not have it. Pass its value as an argument.`
      throw Object.assign(new Error(message), { name: 'OffloadError', code: 'MISSING_SCOPE' })
    },
    (value) => (store[key] = value),
  )
}

/** A reactive object that a setup store returns spread through `toRefs`. */
function spreadState(store: State, keys: string[]): State {
  const view = {}
  for (const key of keys) {
    Object.defineProperty(view, key, {
      enumerable: true,
      get: () => store[key],
      set: (value) => (store[key] = value),
    })
  }
  return Object.preventExtensions(view)
}

const childrenOf = (module: Module): [string, Module][] => Object.entries(module.modules ?? {})

/** A Vuex module of another file and those in it, by the keys that `markModules` gives them. */
function listModules(module: Module, key: string): [string, Module][] {
  return [
    [key, module],
    ...childrenOf(module).flatMap(([name, child]) => listModules(child, `${key}/${name}`)),
  ]
}

/** A copy of a Vuex module of another file, whose actions run in this file's worker. */
function markModules(module: Module, key: string, worker: unknown): Module {
  const children = childrenOf(module).map(([name, child]) => [
    name,
    markModules(child, `${key}/${name}`, worker),
  ])
  return {
    ...module,
    modules: Object.fromEntries(children),
    offload: { ...module.offload, [Symbol.for('pinia-offload.bundled')]: { worker, key } },
  }
}

export default {
  missing: (name: string) => () => missing(name),
  stateRef,
  spreadState,
  listModules,
  markModules,

  // Vue's own functions would add Vue to the worker, and its `computed` would never see the plain state change.
  computed(options: (() => unknown) | { get(): unknown; set(value: unknown): void }): Ref {
    return typeof options === 'function' ? refOf(options) : refOf(options.get, options.set)
  },
  triggerRef(): void {},
  toRaw: (value: unknown) => value,
  markRaw: (value: object) =>
    Object.isExtensible(value) && !Object.hasOwn(value, '__v_skip')
      ? Object.defineProperty(value, '__v_skip', { value: true, configurable: true })
      : value,
  unref,
  toValue: (value: unknown) => (typeof value === 'function' ? value() : unref(value)),
  toRef,
  toRefs: (state: State) => Object.fromEntries(Object.keys(state).map((key) => [key, toRef(state, key)])),
}
