import { handlerOf, type Handler, type RawAction } from './internals'
import type { VuexOffloadOptions } from './types'

/** What each function that Vuex is given in place of an action stands for. An ordinary action has no options. */
export const wrappers = new WeakMap<Handler, { original: Handler; options?: VuexOffloadOptions }>()

/** An action's function as it was written. */
export function originalOf(action: RawAction): Handler {
  const handler = handlerOf(action)
  return wrappers.get(handler)?.original ?? handler
}
