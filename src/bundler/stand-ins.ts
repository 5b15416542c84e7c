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

/** A copy of a Vuex module of another file, whose actions run in this file's worker. */
function markModules(module: Module, key: string, marks: Record<string, object>): Module {
  const children = Object.entries(module.modules ?? {})
  return {
    ...module,
    modules: Object.fromEntries(
      children.map(([name, child]) => [name, markModules(child, `${key}/${name}`, marks)]),
    ),
    offload: { ...module.offload, [Symbol.for('pinia-offload.bundled')]: marks[key] },
  }
}

/** A browser starts a worker only from the page's own origin, but that worker may load a script from any other. */
function fromAnyOrigin(start: () => Worker): Worker {
  const { Worker: Real, location } = globalThis
  if (!Real || !location) return start()
  // Bundlers know `new Worker(new URL(...))` only as it is written, so the URL is caught on its way in.
  globalThis.Worker = new Proxy(Real, {
    construct(_target, [url, options]: [URL, WorkerOptions?]) {
      if (!/^https?:/.test(url.protocol) || url.origin === location.origin) return new Real(url, options)
      const text = `${options?.type === 'module' ? 'import ' : 'importScripts('}${JSON.stringify(url)}${options?.type === 'module' ? '' : ')'}`
      return new Real(URL.createObjectURL(new Blob([text], { type: 'text/javascript' })), options)
    },
  })
  try {
    return start()
  } finally {
    globalThis.Worker = Real
  }
}

/** What a file, or a setup store, has offered: see output/offers.ts. */
function variablesOf(owner: string | { $id: string }): State {
  const key = Symbol.for('pinia-offload.variables')
  const offered = typeof owner === 'string' ? Reflect.get(globalThis, key)?.[owner] : Reflect.get(owner, key)
  if (offered) return offered()
  const name = typeof owner === 'string' ? owner : `the store "${owner.$id}"`
  throw new Error(
    `Offloaded code uses a variable of ${name}, which is mocked or was built without the plugin.`,
  )
}

/** Starts what stands for a read that has thrown on the page. The action may never come to it. */
const FAILED = '\0pinia-offload failed '

type Library = Record<string, (value?: unknown) => unknown>

const SETTINGS = ['precision', 'rounding', 'toExpNeg', 'toExpPos', 'modulo', 'DP', 'RM', 'NE', 'PE']

/** As text, so that a worker can keep it. */
function readSettings(id: string, library: Library): string {
  if (id === 'bignumber.js') return JSON.stringify(library.config())
  return library.locale
    ? JSON.stringify([library.locale(), library.defaultZone?.name])
    : JSON.stringify({ ...library }, SETTINGS)
}

function applySettings(id: string, library: Library, text: string): void {
  if (text === readSettings(id, library)) return
  const settings = JSON.parse(text)
  if (!library.locale)
    return void (id === 'big.js' ? Object.assign(library, settings) : library.config(settings))
  const [locale, zone] = settings
  library.locale(locale)
  if (id === 'moment-timezone') (library.tz as unknown as Library).setDefault(zone)
  if (library.locale() !== locale)
    throw new Error(
      `The worker lacks the locale "${locale}" of ${id}. Import that locale in any file of the app, without import().`,
    )
}

/** The timers that offloaded code has set, where they are objects. Where they are numbers, it holds them negated. */
const ownTimers = new WeakSet<object>()

type Timer = number | object
type Clear = (timer: Timer) => unknown

const timerSetter =
  (set: (...args: unknown[]) => Timer) =>
  (...args: unknown[]): Timer => {
    const timer = set(...args)
    if (typeof timer === 'number') return -timer
    ownTimers.add(timer)
    return timer
  }

const timerClearer =
  (clear: Clear, clearOnPage: Clear) =>
  (timer?: Timer): void => {
    if (typeof timer === 'number' && timer < 0) clear(-timer)
    else if (ownTimers.has(timer as object)) clear(timer!)
    else if (timer) clearOnPage(timer)
  }

/** The plain data in a table, or in one of its properties, as text. */
function contentOf(table: State, key?: string): string | undefined {
  const seen = new Set<unknown>()
  return JSON.stringify(key === undefined ? table : table[key], (_key, value) => {
    if (typeof value !== 'object' || !value) return typeof value === 'bigint' ? String(value) : value
    const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
    return isPlain && !value.__v_isRef && !seen.has(value) && seen.add(value) ? value : undefined
  })
}

/** The content of the worker's tables, so that a loop works it out once. */
const ownContents = new WeakMap<State, Map<string | undefined, string | undefined>>()

function unchanged(message: string, onPage: string | undefined, table: State, key?: string): State {
  const contents = ownContents.get(table) ?? ownContents.set(table, new Map()).get(table)!
  if (!contents.has(key)) contents.set(key, contentOf(table, key))
  if (contents.get(key) !== onPage) throw new Error(message)
  return table
}

export default {
  spreadState,
  afterSetup,
  direct,
  markModules,
  fromAnyOrigin,
  variablesOf,
  readSettings,
  applySettings,
  contentOf,
  unchanged,
  timerSetter,
  timerClearer,
  same: (value: unknown) => value,
  attempt(read: () => unknown): unknown {
    try {
      return read()
    } catch (error) {
      return `${FAILED}${error}`
    }
  },
  outcome(value: unknown): unknown {
    if (typeof value === 'string' && value.startsWith(FAILED)) throw new Error(value.slice(FAILED.length))
    return value
  },
  once(make: () => object): () => object {
    let made: object
    return () => (made ??= make())
  },
  /** The modules of a Vuex store are asked for one by one, and share their call's code. */
  perCall(make: (store: State, scope: object) => object): typeof make {
    const made = new WeakMap<object, object>()
    return (store, scope) => made.get(scope) ?? made.set(scope, make(store, scope)).get(scope)!
  },
  classes: (found: Record<string, { prototype?: object } | undefined>) =>
    Object.fromEntries(Object.entries(found).filter(([, each]) => each?.prototype)),
  tracked:
    (scope: { track(result: unknown): unknown }, fn: (...args: unknown[]) => unknown) =>
    (...args: unknown[]) =>
      scope.track(fn(...args)),
  helpers: (store: State) => ({ action: (fn: unknown) => fn, $task: store.$task }),

  // Vue's own functions would add Vue to the worker.
  toRaw: function toRaw(value?: { __v_raw?: object }): unknown {
    return value?.__v_raw ? toRaw(value.__v_raw) : value
  },
  markRaw: (value: object) =>
    Object.isExtensible(value) && !Object.hasOwn(value, '__v_skip')
      ? Object.defineProperty(value, '__v_skip', { value: true, configurable: true })
      : value,
  isRef: (value?: Ref) => value?.__v_isRef === true,
  unref,
  toValue: (value: unknown) => (typeof value === 'function' ? value() : unref(value)),
  toRef,
  toRefs: (state: State) => Object.fromEntries(Object.keys(state).map((key) => [key, toRef(state, key)])),
  storeToRefs: (store: State) => new Proxy({}, { get: (_refs, key: string) => toRef(store, key) }),
}
