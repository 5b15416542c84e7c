import { HOLE, type Values } from '../types'
import { sameValue } from '../values'

/**
 * For each shadow whose list holds Vue's proxies, as one does after a plain `filter`: the items as the list held them.
 * Asking each proxy for its raw object on every scan would cost more than comparing the rows themselves.
 */
const heldItems = new WeakMap<Values, Values>()

function itemAt(list: unknown[], index: number): unknown {
  const item = list[index]
  return item === undefined && !(index in list) ? HOLE : item
}

export function readItems(list: unknown[]): Values {
  const values = new Array<unknown>(list.length)
  for (let i = 0; i < values.length; i++) values[i] = itemAt(list, i)
  return values
}

/** Whether a list holds what its shadow does, be it behind proxies. */
export function sameItems(list: unknown[], shadow: Values): boolean {
  if (list.length !== shadow.length) return false
  const known = heldItems.get(shadow) ?? shadow
  let isKnown = true
  for (let i = 0; i < shadow.length; i++) {
    const item = itemAt(list, i)
    if (Object.is(item, known[i])) continue
    if (!sameValue(item, shadow[i])) return false
    isKnown = false
  }
  if (!isKnown) heldItems.set(shadow, readItems(list))
  return true
}
