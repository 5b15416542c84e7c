import { toRaw } from 'vue'
import { unknownName } from '../errors/store'
import type { Action } from './types'

/**
 * The top level of the state is mirrored through an object of our own, because it may be only some of the keys, and
 * because the store's own object is swapped by a hot update or by `replaceState`. This brings it up to date.
 *
 * @returns The values that `pick` leaves out, by key.
 */
export function refreshRoot(root: object, action: Action): Map<string, unknown> {
  const { pick } = action.options
  const fields = Object.entries(Object.getOwnPropertyDescriptors(toRaw(action.state())))
  const unpicked = new Map<string, unknown>()
  clearRoot(root)
  for (const [key, field] of fields) {
    if (action.read && 'value' in field) field.value = action.read(key, field.value)
    if (pick && !pick.includes(key)) unpicked.set(key, toRaw(field.value))
    else Object.defineProperty(root, key, { ...field, configurable: true })
  }
  return unpicked
}

/** Left as it is after a commit, the root would keep the replaced values alive until the next call. */
export function clearRoot(root: object): void {
  for (const key of Reflect.ownKeys(root)) Reflect.deleteProperty(root, key)
}

/** Throws `INVALID_CALL` for a key in `pick` that the state does not have. */
export function checkPick(action: Action): void {
  const state = toRaw(action.state())
  for (const key of action.options.pick ?? []) {
    if (!Object.hasOwn(state, key)) throw unknownName('pick: the state', 'key', key, Object.keys(state))
  }
}
