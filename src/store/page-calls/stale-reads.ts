import { toRaw, unref } from 'vue'
import { isDataKey, type PageCallRequest } from '../../protocol/store'
import { onWrite } from '../../reactivity/writes'
import { isObject } from '../../replica/values'
import type { Replica } from '../sync/replica'
import type { Member } from '../types'

/** The most objects under one key that are searched for a write. */
const MOST = 1000

/**
 * For development: warns if an action has read a value that a page call before it, which was yet to be made, then
 * changed. Call it ahead of a commit's calls, and make each through what it returns.
 */
export function watchStaleReads(
  member: Member,
  { root, mirror }: Replica,
  calls: PageCallRequest[],
): (call: PageCallRequest, make: () => unknown) => unknown {
  function read(key: string): unknown {
    const value = unref(root.read(member, key))
    // A read of the page may give a new object each time.
    return isDataKey(key) && isObject(value) ? undefined : toRaw(value)
  }

  function isWritten(value: unknown): boolean {
    const found = new Set(written.size ? [value] : [])
    for (const target of found) {
      if (!isObject(target) || !mirror.ids.has(target)) continue
      if (written.has(target)) return true
      if (found.size < MOST)
        for (const inner of mirror.reader.read(target, false).values.slice(0, MOST))
          if (isObject(inner)) found.add(inner)
    }
    return false
  }

  const written = new Set<object>()
  const keys = new Set(calls.flatMap(({ readAfter }) => [...readAfter]))
  const before = new Map([...keys].map((key) => [key, read(key)]))
  return ({ readAfter }, make) => {
    if (!before.size) return make()
    const stop = onWrite((target) => written.add(target))
    try {
      return make()
    } finally {
      stop()
      for (const key of readAfter) {
        if (!before.has(key) || (Object.is(before.get(key), read(key)) && !isWritten(read(key)))) continue
        before.delete(key)
        console.warn(
          `[pinia-offload] ${member.store}.${member.name} used \`${key.replace(/^@+/, '')}\` after a page call that changes it. That call was not awaited and ran later, so the action had the earlier value. Await the call, or use the value that you gave it.`,
        )
      }
    }
  }
}
