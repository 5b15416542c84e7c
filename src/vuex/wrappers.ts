import { unwatched } from '../devtools'
import type { AnyFunction } from '../protocol/messages'
import { handlerOf, type Handler, type RawAction } from './internals'
import type { VuexOffloadGetterOptions, VuexOffloadOptions } from './types'

/** What each function that Vuex is given in place of an action stands for. An ordinary action has no options. */
export const wrappers = new WeakMap<
  Handler,
  { original: Handler; options?: VuexOffloadOptions; isOnPage?: boolean }
>()

/** The same for offloaded getters. A hot update brings a higher version. */
export const getterWrappers = new WeakMap<
  AnyFunction,
  { original: AnyFunction; options: VuexOffloadGetterOptions; version: number }
>()

/** An action's function as it was written. */
export function originalOf(action: RawAction): Handler {
  const handler = handlerOf(action)
  return wrappers.get(handler)?.original ?? handler
}

export const originalGetter = (getter: AnyFunction): AnyFunction =>
  getterWrappers.get(getter)?.original ?? (process.env.NODE_ENV !== 'production' ? unwatched(getter) : getter)
