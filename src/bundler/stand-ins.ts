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
    () => store[key],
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

/** The stand-in for a store makes the call wait for what any action returns, so this action returns its argument. */
const TRACKER = '$track'

let settingUp = 0
const earlyCalls: (() => void)[] = []

/** Wraps a `useStore`, to make the direct calls of its setup function as soon as the store has its actions. */
function afterSetup(useStore: (...args: unknown[]) => unknown): unknown {
  return new Proxy(useStore, {
    apply(use, _this, args) {
      settingUp++
      try {
        return use(...args)
      } finally {
        if (--settingUp === 0) for (const call of earlyCalls.splice(0)) call()
      }
    },
  })
}

/** What a setup store calls in place of one of its offloaded functions. */
function direct(offloaded: (...args: unknown[]) => Promise<unknown>): unknown {
  return (...args: unknown[]) =>
    settingUp === 0
      ? offloaded(...args)
      : new Promise((resolve, reject) =>
          earlyCalls.push(() => void (async () => offloaded(...args))().then(resolve, reject)),
        )
}

const childrenOf = (module: Module): [string, Module][] => Object.entries(module.modules ?? {})

/** A Vuex module of another file and those in it, by the keys that `markModules` gives them. */
function listModules(module: Module, key: string, fields: object): [string, Module][] {
  return [
    [key, { ...module, ...fields }],
    ...childrenOf(module).flatMap(([name, child]) => listModules(child, `${key}/${name}`, fields)),
  ]
}

/** A copy of a Vuex module of another file, whose actions run in this file's worker. */
function markModules(module: Module, key: string, fields: object): Module {
  const children = childrenOf(module).map(([name, child]) => [
    name,
    markModules(child, `${key}/${name}`, fields),
  ])
  return {
    ...module,
    modules: Object.fromEntries(children),
    offload: { ...module.offload, [Symbol.for('pinia-offload.bundled')]: { ...fields, key } },
  }
}

export default {
  stateRef,
  spreadState,
  afterSetup,
  direct,
  withTracker: (served: { actions?: object }) => ({
    ...served,
    actions: { ...served.actions, [TRACKER]: (result: unknown) => result },
  }),
  track: (store: State, result: unknown) => (store[TRACKER] as typeof unref | undefined)?.(result) ?? result,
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
