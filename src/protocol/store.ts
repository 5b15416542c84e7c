/** The payloads of the store runtimes. They travel inside the messages of protocol.ts. */
import type { Part } from '../replica/wire'

export type FunctionGroup = 'actions' | 'getters' | 'mutations'

/** The functions of one store or Vuex module. A module worker needs only the key. */
export interface ModuleCode {
  /** The name that `serve` knows it by. */
  key: string
  /** For a `source` worker. A function that has no text, such as a bound one, is `null`. */
  sources?: Partial<Record<FunctionGroup, Record<string, string | null>>>
  /** Names that the source means differently from the worker's globals, such as a setup store's refs. */
  hide?: string[]
  /** For an inline worker: a handle to a function that returns the `ServedStore`. */
  handle?: number
}

/** Comes ahead of each call and its parts. */
export interface StoreNotice {
  replica: number
  /** Where the worker finds the classes of the instances that are coming. Empty for a `source` worker. */
  modules: ModuleCode[]
}

/** Brings a replica up to date and, if there is an `action`, runs it. */
export interface StoreCall<Details = unknown> {
  replica: number
  /** The last parts of the transfer. Earlier ones went ahead through `receive`. */
  parts: Part[]
  modules: ModuleCode[]
  action?: {
    name: string
    /** The state keys that `pick` left out. */
    unpicked: string[]
    /** For `draft: true`: the text of worker/store/immer.ts, or `true` in a worker module, which has it. */
    immer?: string | true
    /** What the adapter tells its stand-in. */
    details: Details
  }
}

/** What an action has changed. */
export interface Commit {
  /** The last parts. Earlier ones went ahead as events. */
  parts: Part[]
  /** The objects that the changes take out of the state. */
  dropped: Int32Array<ArrayBuffer>
  /** The objects that both threads now forget. */
  released: Int32Array<ArrayBuffer>
  /** The shallow refs whose contents changed in place. */
  stirred: number[]
  /** In a call's last commit: how long the action itself ran. */
  ms?: number
}

export type StoreEvent =
  | { type: 'started' }
  | { type: 'progress'; value: number }
  | { type: 'part'; part: Part }
  /** `$task.commit()`. The main thread always answers with a `Resume`. */
  | { type: 'checkpoint'; commit: Commit }
  /** The action wrote on before the `Resume` came, so the main thread's edits in it were not applied. */
  | { type: 'declined' }
  /** The replica is beyond repair and was thrown away. */
  | { type: 'lost' }

/** The answer to a checkpoint: the main thread's own edits since the last transfer. */
export interface Resume {
  parts: Part[]
}

/** What a worker needs in order to stand in for a value that stays on the main thread. */
export interface Opaque {
  /** For error messages, such as `a function`. */
  what: string
  /** `accessor` and `computed` are used as soon as their property is read. `signal` is the call's own. */
  role?: 'function' | 'promise' | 'accessor' | 'computed' | 'signal'
}

/** What the Pinia stand-in needs. */
export interface PiniaDetails {
  id: string
  /** All properties of the real store, so that a missing one is an error rather than `undefined`. */
  members: string[]
  offloaded: string[]
}
