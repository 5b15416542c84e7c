import { unref } from 'vue'
import { dataKey, type PageCallRequest } from '../../protocol/store'
import type { Scope } from '../scope/scope'
import type { Member } from '../types'

/**
 * For development: warns if an action has read a value that a page call before it, which was yet to be made, then
 * changed. Call it ahead of a commit's calls, and what it returns after each.
 */
export function watchStaleReads(
  { store, name }: Member,
  { refs }: Scope,
  calls: PageCallRequest[],
): (made: PageCallRequest) => void {
  // Some reads give a new object each time.
  const read = (key: string): unknown =>
    [unref(refs.get(key)?.value)].find((value) => Object(value) !== value)
  const keys = new Set(calls.flatMap(({ readAfter }) => [...readAfter]))
  const before = new Map([...keys].map((key) => [key, read(key)]))
  return ({ readAfter }) => {
    for (const key of readAfter) {
      if (!before.has(key) || Object.is(before.get(key), read(key))) continue
      before.delete(key)
      console.warn(
        `[pinia-offload] ${store}.${name} used \`${key.slice(dataKey('').length)}\` after a page call that changes it. That call was not awaited and ran later, so the action had the earlier value. Await the call, or use the value that you gave it.`,
      )
    }
  }
}
