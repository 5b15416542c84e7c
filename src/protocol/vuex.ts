import type { FunctionGroup } from './store'

/** Where a module is in the store. */
export interface Place {
  /** Its path, such as `shop/cart`, or `/` for the root. */
  key: string
  /** The prefix of its types. */
  namespace: string
  /** The way to its state from the state that was sent. */
  path: string[]
}

/** One function of a module. A module that was not sent has its key in place of an index. */
export type Handler = [module: number | string, name: string]

/** For each type, its functions in the order in which Vuex calls them. */
export type Handlers = Record<FunctionGroup, Map<string, Handler[]>>

/** What the Vuex stand-in needs. */
export interface VuexDetails {
  /** One for each of the call's `modules`. */
  places: Place[]
  handlers: Handlers
  /** The offloaded action. Others of its type are calls of their own. */
  start?: Handler
  /** The types of the actions that are page calls. */
  onPage: string[]
  /** Whether the state that was sent is the root state. */
  hasRoot: boolean
  /** All properties of the real store, so that a missing one is an error rather than `undefined`. */
  members: string[]
}
