import type { WorkerFactory } from '../pool/types'
import type { AnyFunction } from './messages'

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
   * For setup stores: makes the functions anew for each call, closed over that call's stand-in for the store.
   * @internal
   */
  setup?: (store: Record<string, unknown>) => ServedFunctions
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
  /** The main thread's copies of the classes that the module serves, under the same names. */
  classes?: Classes
}

export function bundledOf(marked: object): Bundled | undefined {
  return (marked as { [BUNDLED]?: Bundled })[BUNDLED]
}
