/** What the mirror knows of a list that wraps its rows only when they are read: see reactivity/lazy-list.ts. */
import type { Values } from './types'

/** A list up to this long is an ordinary one. */
export const MAX_EAGER = 4096

export interface LazyList {
  /** Its items as they are now, wrapped or not. */
  items: Values
  /** Whether another list has the same items. It is gone once `items` holds the proxies. */
  isSameAs?(other: Values): Generator<void, boolean>
}

export const lazyLists = /* @__PURE__ */ new WeakMap<object, LazyList>()

/** The same list, for code to which a row and its proxy are one. Reading it wraps nothing. */
export const bareList = (list: Values): Values =>
  (list.length > MAX_EAGER && lazyLists.get(list)?.items) || list
