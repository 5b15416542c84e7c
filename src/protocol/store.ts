/** The payloads of the store runtimes. They travel inside the messages of messages.ts. */
import type { Part } from '../replica/wire'
import type { WireError } from './messages'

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

/** Brings a replica up to date, runs the action if there is one, and computes the getters. */
export interface StoreCall<Details = unknown> {
  replica: number
  /** The last parts of the transfer. Earlier ones went ahead through `receive`. */
  parts: Part[]
  modules: ModuleCode[]
  /** The state keys that `pick` left out. */
  unpicked: string[]
  /** What the adapter tells its stand-in. */
  details: Details
  /** The other Pinia stores in use, by their names in `Uses.data`. */
  stores: Record<string, PiniaDetails>
  action?: ActionRequest
  getters: GetterRequest[]
}

/** The transfer ends with two lists: its arguments, and the state for `$reset` if it may need that. */
export interface ActionRequest {
  name: string
  /** For `draft: true`: the text of worker/store/immer.ts, or `true` in a worker module, which has it. */
  immer?: string | true
  /** Undefined leaves it a transaction until it makes a page call. */
  transaction: boolean | undefined
  /** Whether it sees the state through proxies. */
  isReactive: boolean
  /** Whether it may start work that it does not await. */
  startsWork: boolean
  /** The siblings on whose results it may call `then`, or `true` for any. */
  chained: string[] | true
  /** The arguments that a getter has made on the page: the value itself, or an item of it. */
  derived: [argument: number, getter: string, index: number][]
}

/** The root holds what a member uses besides its state under hidden keys: data, and the keys of other stores. */
export const dataKey = (name: string): string => `@${name}`
export const storeKey = (id: string, key: string): string => `@@${id}.${key}`
export const isDataKey = (key: string): boolean => /^@(?!@)/.test(key)
export const isStateKey = (key: unknown): boolean => typeof key !== 'string' || !key.startsWith('@')

/** A field that a getter has read. With no key, it has listed the object's keys. */
export interface Field {
  id: number
  key?: string
  /** Whether all that the field leads to counts as read. Not so for the way down to a Vuex module. */
  isDeep: boolean
}

export interface GetterRequest {
  name: string
  /** Whether the page has its value for the state that was sent, and so needs another only after a change. */
  isCurrent: boolean
  /** What it read for that value, if this replica computed it. */
  fields?: Field[]
}

/** A getter that was asked for and has no outcome could not be computed this time. */
export interface GetterOutcome {
  name: string
  /** Why no worker can compute it. Nothing else is set then. */
  refusal?: WireError
  /** The index of the list that holds its value. With neither this nor `thrown`, the page's value still holds. */
  list?: number
  thrown?: WireError
  /** What it read, unless that is as it was. `objects` has a 1 at the id of each object under the fields, and `areObserved` says whether Vue sees each change to those. */
  inputs?: { fields: Field[]; objects: Uint8Array<ArrayBuffer>; areObserved: boolean }
  ms?: number
}

export const A_PROMISE = '\0a promise'

export interface PageCallRequest {
  id: number
  /**
   * `function`: of `Uses.page`. `action`: of the call's own store, or of the store of that id. `resultOf`: it gives what
   * that call has returned or thrown, with `A_PROMISE` for a promise.
   */
  callee: { function: string } | { action: string; store?: string } | { resultOf: number; isKept: boolean }
  /** The index of the list of its arguments. */
  list: number
  /** The calls whose results are among the arguments. The next list has the object that stands for each. */
  needs: number[]
  /** The keys of the root that the action has read between this call and the next, as they were before either. */
  readAfter: Set<string>
}

/** What the action and its getters have changed and worked out since the last commit. */
export interface Commit {
  /** The last parts. Earlier ones went ahead as events. */
  parts: Part[]
  /** The objects that the changes take out of the state. */
  dropped: Int32Array<ArrayBuffer>
  /** The objects that both threads now forget. */
  released: Int32Array<ArrayBuffer>
  /** The objects that lead to a changed one. */
  holders: Int32Array<ArrayBuffer>
  /** The keys of the root under which something changed. */
  keys: string[]
  /** The shallow refs whose contents changed in place. */
  triggered: number[]
  /** The index of a list of reads for the page to check: a custom ref, its value, and whether the action set that. */
  assumed?: number
  /** The changes are those of a getter that writes each time it runs. They must not land. */
  isVoid?: boolean
  getters: GetterOutcome[]
  pageCalls: PageCallRequest[]
  /** The page calls that the action has come to await. */
  awaited: number[]
  /** Whether it still waits for one. */
  isWaiting: boolean
  /** In a call's last commit: how long the action ran, and the list that has its result or the page's own error. */
  end?: { ms: number; list?: number; hasFailed: boolean; error?: WireError }
}

export type StoreEvent =
  | { type: 'started' }
  | { type: 'progress'; value: number }
  | { type: 'part'; part: Part }
  /** A commit in the middle of a call. The page always answers with a `Resume`. */
  | { type: 'checkpoint'; commit: Commit }
  /** The action wrote on before the `Resume` came, so the page's edits in it were not applied. */
  | { type: 'declined' }
  /** The replica is beyond repair and was thrown away. */
  | { type: 'lost' }

/** The answer to a checkpoint: the page's own edits since the last transfer. */
export interface Resume {
  replica: number
  parts: Part[]
  getters: GetterRequest[]
  /** The awaited page calls that have ended. The transfer's list has the result or the error of each. */
  ended: { id: number; hasFailed: boolean }[]
}

/** What a worker needs in order to stand in for a value that stays on the page. */
export interface Opaque {
  /** For error messages, such as `a function`. */
  what: string
  /** `accessor` and `computed` are used as soon as their property is read. `signal` is the call's own. */
  role?: 'function' | 'promise' | 'accessor' | 'computed' | 'signal'
  /** For a class that both threads have, or a constant of one. An instance of decimal.js holds its class. */
  name?: string
  /** For a `Response`: the fields that never change, which the placeholder can give. */
  response?: { headers: [string, string][]; [field: string]: unknown }
}

/** What the stand-in for a Pinia store needs. */
export interface PiniaDetails {
  id: string
  /** All properties of the real store, so that a missing one is an error rather than `undefined`. */
  members: string[]
  /** The actions that return a promise on the page. */
  offloaded: string[]
  /** The actions that are page calls. For another store these are all, and those that it serves are left out. */
  onPage: string[]
  /** For another store: the members that the root holds. */
  sent?: string[]
}
