import type { Bundled, Classes, ServedFunctions, Uses } from '../protocol/bundled'
import type { Pool } from '../pool'
import type { AnyFunction } from '../protocol/messages'

/** How one action is offloaded. `true` in place of these options takes all defaults. */
export interface OffloadOptions<StateKey extends PropertyKey = string> {
  /**
   * The state keys to send. Touching another is an error that names it.
   * @default all keys
   */
  pick?: readonly StateKey[]
  /**
   * Milliseconds from when the action starts to run until it is cancelled with a `TimeoutError`.
   * @default Infinity
   */
  timeout?: number
  /**
   * `queue` waits for the store's earlier calls. `latest` also cancels earlier calls of this action. `parallel`
   * waits for none.
   * @default 'queue'
   */
  concurrency?: 'queue' | 'latest' | 'parallel'
  /**
   * What happens when the main thread wrote the same field during the call: reject with `CONFLICT`, run again up
   * to 3 more times, or let one side win that field.
   * @default 'reject'
   */
  conflict?: 'reject' | 'retry' | 'worker' | 'main'
  /**
   * With `true` the action's writes land together when it ends, or not at all. With `false` they land as in plain
   * Pinia: at each `await` that really waits, and at the end even if it throws or is cancelled.
   * @default true, unless the action makes a page call
   */
  transaction?: boolean
  /**
   * Hands the frozen values of the state over as Immer drafts. The store gets new frozen values that share every
   * untouched object with the old ones.
   * @default false
   */
  draft?: boolean
  /**
   * Runs in a worker of its own, outside the store's queue and the pool's `size`: for clocks and pollers.
   * @default false
   */
  dedicated?: boolean
  /**
   * The classes that the worker module serves, under the same names. The main thread needs them to rebuild
   * instances that the action makes, and to recognise them in minified code.
   * @default none
   */
  classes?: Classes
  /**
   * A pool from `createPool`.
   * @default the default pool
   */
  pool?: Pool
}

/** How one getter is offloaded. `true` in place of these options takes all defaults. */
export interface OffloadGetterOptions<StateKey extends PropertyKey = string, Value = unknown> extends Pick<
  OffloadOptions<StateKey>,
  'pick' | 'timeout' | 'pool' | 'classes'
> {
  /**
   * What reads give until a worker has computed the first result.
   * @default none: the first read computes on the page
   */
  initial?: Value
}

/** The reactive status of one offloaded getter. */
export interface OffloadGetterStatus {
  /** Whether reads give a value that is older than the state. */
  readonly pending: boolean
  /** What the getter throws, or why it is computed on the page. */
  readonly error: unknown
  /** Resolves once the value is that of the present state. It never rejects. */
  settled(): Promise<void>
}

/** The reactive status of one offloaded action. */
export interface OffloadStatus {
  /** Whether a call is queued or running. */
  readonly pending: boolean
  /** The last value passed to `$task.progress`. Each call starts it at 0. */
  readonly progress: number
  /** What the latest call failed with. A cancelled call has not failed. */
  readonly error: unknown
  /** Cancels every queued and running call of the action. They reject with an `AbortError`. */
  cancel(): void
}

/** The functions of one store or Vuex module, as the main thread has them. */
export interface Module extends ServedFunctions {
  /** The name that a hand-written worker module serves it under. */
  key: string
  bundled?: Bundled
  /** Names that the functions may close over, and that a worker global must not be mistaken for. */
  hide?: string[]
}

/** The worker's code for one kind of store. */
export interface StoreRuntime {
  name: string
  /** Loads what gives its text, and readies pools for the built-in worker. A worker module needs neither. */
  load(): Promise<{ default(): string; loadImmer(): Promise<{ default: string }> }>
}

/** A store that a commit writes to. */
export interface Owner {
  /** Runs `write`, which does not throw, as one mutation of the store. */
  transact(write: () => void): void
  /** Tells its subscribers of writes that they were deaf to, because they came in the flush after a mutation. */
  announce?(): void
}

/** One offloaded action or getter, as an adapter describes it. */
export interface Member extends Owner {
  /** The store's id, for messages. */
  store: string
  /** Unique in its store. */
  name: string
  options: OffloadOptions
  runtime: StoreRuntime
  /** A new array, after a hot update say, means new code and new replicas. */
  modules: readonly Module[]
  /** Members with the same scope work on the same state, and share replicas. */
  scope: string
  /** An action's own function. */
  action?: AnyFunction
  /** The names of the actions that are page calls. */
  onPage: readonly string[]
  /** The reactive state as it is now. */
  state(): object
  /** What the member should see under a state key, where that may differ from what `state()` holds. */
  read?(key: string, held: unknown): unknown
  /** Called inside the commit for each state key that it has set. */
  wrote?(key: string, value: unknown): void
  /** What the adapter's stand-in needs to know. */
  details(): unknown
  uses(): Uses | undefined
  /** Runs steps that call the app's code, which may look for its stores. */
  inContext?<Result>(steps: () => Result): Result
  /** Calls an action of the store, as the page would. */
  callOnPage(action: string, args: unknown[]): unknown
  /** What `$reset` would assign, for a store that has it. */
  freshState?(): object
  /** What a getter last gave on the page. It computes nothing. */
  lastValue?(getter: string): unknown
}
