import type { AnyFunction, WorkerFactory } from './messages'

/** Classes whose instances keep their methods in a worker, by a name that both threads use. */
export type Classes = Record<string, abstract new (...args: never[]) => unknown>

/** The functions of one store, or of one Vuex module, as a worker module serves them. */
export interface ServedFunctions {
  actions?: Record<string, AnyFunction>
  getters?: Record<string, AnyFunction>
  /** Vuex only. */
  mutations?: Record<string, AnyFunction>
}

/** One store of a worker module. */
export interface ServedStore extends ServedFunctions {
  classes?: Classes
  /**
   * Makes the functions anew for each call, closed over that call's stand-in for the store and over its scope.
   * @internal
   */
  setup?: (store: Record<string, unknown>, scope: Scope) => ServedFunctions
}

/** A value outside the store that a member uses, as the page has it. What it is decides how it crosses. */
export interface Use {
  /** Called whenever the page sends its changes. */
  get(): unknown
  /** Called in the commit, if the member has assigned to the name. */
  set?(value: unknown): void
  /** If the value is a Pinia store: the names in use, of its state, getters and actions. All by default. */
  keys?: readonly string[]
  /** The getters among `keys` whose code the worker has. The page works out the others. */
  served?: readonly string[]
}

/** All that one offloaded member uses besides its code and its store. The bundler plugin lists it. */
export interface Uses {
  data?: Record<string, Use>
  /** The functions that it may ask the page to call. */
  page?: Record<string, PageFunction>
  /** Whether it can come to read a computed or make a ref, and so must see the state through proxies. */
  isReactive?: boolean
  /** Whether its code, or a helper's, starts work that it may not wait for. */
  startsWork?: boolean
}

interface Ref {
  value: unknown
}

/** The worker's side of {@link Uses}. There is one for each call. */
export interface Scope {
  /** Each name of `Uses.data`. Read it at each use: that is how a getter's inputs are known. */
  readonly data: Record<string, unknown>
  /** Has the page call a function of `Uses.page`. The result may be an argument of another, without an `await`. */
  page(name: string, ...args: unknown[]): Promise<unknown>
  /**
   * Waits until the page has made a call, but not for a promise that it returns. The list has what the plain call gives.
   * @param isKept Whether the code may go on to await it.
   * @param ifLent Waits only if an argument has an object that both threads know, which later code could change.
   */
  returned(call: unknown, isKept: boolean, ifLent: boolean): Promise<[unknown]>
  /**
   * The stand-in for the Pinia store that a name of `Uses.data` holds. An action that `served` lacks is a page
   * call, and a getter that it lacks has the value that the page worked out.
   */
  store(name: string, served?: ServedStore): Record<string, unknown>
  /** Vue's `computed`. `previous` gives the value that it last had on the page. */
  computed(source: AnyFunction | { get: AnyFunction; set: AnyFunction }, previous?: () => unknown): Ref
  ref(value?: unknown): Ref
  shallowRef(value?: unknown): Ref
  triggerRef(ref: Ref): void
  reactive<Value>(value: Value): Value
  /** Makes the call wait for a promise of one of the store's functions, even if the member does not. */
  track<Result>(result: Result): Result
}

/**
 * The key under which the bundler plugin marks what it has compiled into a worker module: a function given to
 * `run`, or a store's `offload` object. Generated code finds it with `Symbol.for`.
 */
export const BUNDLED = Symbol.for('pinia-offload.bundled')

export interface Bundled {
  /** Starts the generated module. `'inline'` where there is no bundle: in server rendering and tests. */
  worker: WorkerFactory | 'inline'
  /** The name under which that module serves the store or function. */
  key: string
  /** For a store that runs inline: what the module would have served. */
  served?: ServedStore
  /** Loads `served` where only an inline pool would need it. */
  load?(): Promise<ServedStore>
  /** The main thread's copies of the classes that the module serves, under the same names. */
  classes?: Classes
  /** What each offloaded member uses, by its name in `offload`. Its `this` is the store. */
  uses?(member: string): Uses | undefined
}

export function bundledOf(marked: object): Bundled | undefined {
  return (marked as { [BUNDLED]?: Bundled })[BUNDLED]
}

export interface PageFunction extends AnyFunction {
  /** The reason, if it is the app's own code that cannot run in a worker. */
  why?: string
  /** Whether most of the action is a callback in it. */
  isWrapper?: boolean
}

/** The key of an app's function that runs steps in its framework's context, if it has one. */
export const IN_CONTEXT = '__offloadInContext'
