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

/** Compares so many values between two pauses. */
export const STRIDE = 4096

/** 0 if the items differ from the shadow's, 1 if they are the known ones, and 2 if some are other proxies of those. */
function compareItems(list: unknown[], shadow: Values, known: Values, start: number, end: number): number {
  let verdict = 1
  for (let i = start; i < end; i++) {
    const item = list[i]
    // Unlike `===` or `typeof`, this does not read an object, which in a sorted list is a cache miss for each row.
    if (Object.is(item === undefined ? itemAt(list, i) : item, known[i])) continue
    if (!sameValue(itemAt(list, i), shadow[i])) return 0
    verdict = 2
  }
  return verdict
}

/** Whether a list holds what its shadow does, be it behind proxies. */
export function sameItems(list: unknown[], shadow: Values): boolean {
  const verdict =
    list.length === shadow.length &&
    compareItems(list, shadow, heldItems.get(shadow) ?? shadow, 0, list.length)
  if (verdict === 2) heldItems.set(shadow, readItems(list))
  return !!verdict
}

export function* sameItemsInSteps(list: unknown[], shadow: Values): Generator<void, boolean> {
  let known = heldItems.get(shadow) ?? shadow
  for (let start = 0; start < shadow.length; start += STRIDE) {
    const end = Math.min(start + STRIDE, shadow.length)
    const verdict = compareItems(list, shadow, known, start, end)
    if (!verdict) return false
    if (verdict === 2 && known === shadow) heldItems.set(shadow, (known = shadow.slice()))
    if (verdict === 2) for (let i = start; i < end; i++) known[i] = itemAt(list, i)
    yield
  }
  return list.length === shadow.length
}
