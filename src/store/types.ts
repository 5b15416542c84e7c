import type { Bundled, Classes, ServedFunctions } from '../protocol/bundled'
import type { Pool } from '../core/types'
import type { RuntimeSource } from '../pool'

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

/** An action's link to its own call. On the main thread it is present and does nothing. */
export interface OffloadTask {
  /** Aborts when the call is cancelled or times out. A synchronous loop does not see it; it is terminated. */
  readonly signal: AbortSignal
  /** Sets `progress` in the action's status. Cheap enough to call in a loop. */
  progress(value: number): void
  /** Writes what has changed so far, takes in the main thread's edits, and carries on. Await it. */
  commit(): Promise<void>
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

/** One offloaded action, as an adapter describes it. */
export interface Action {
  /** The store's id, for messages. */
  store: string
  /** Unique in its store. */
  name: string
  options: OffloadOptions
  runtime: RuntimeSource
  /** The action's own module comes first. A new array, after a hot update say, means new code and new replicas. */
  modules: readonly Module[]
  /** Actions with the same scope work on the same state, and share replicas. */
  scope: string
  /** The reactive state as it is now. */
  state(): object
  /** What the action should see under a state key, where that may differ from what `state()` holds. */
  read?(key: string, held: unknown): unknown
  /** Called inside the commit for each state key that it has set. */
  wrote?(key: string, value: unknown): void
  /** What the adapter's stand-in needs to know. */
  details(): unknown
  /** Runs `write`, which does not throw, as one mutation of the store. */
  transact(write: () => void): void
}
