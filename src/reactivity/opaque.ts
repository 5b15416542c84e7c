import { isBuiltIn } from '../replica/built-ins'
import { RAW_MARK } from '../replica/values'
import { isComputed, isStore } from './refs'

/** Whether an object must stay on the page, although it looks like data. */
export function isOpaque(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null
  // A component or a store would bring the whole app along.
  if (prototype === Object.prototype) return isStore(value) || ('$el' in value && '$emit' in value)
  if (!prototype || isBuiltIn(prototype)) return false
  // Sockets, streams and the nodes of a simulated DOM look like any other instance.
  return RAW_MARK in value || 'addEventListener' in value || '_events' in value || isComputed(value)
}
