import { toRaw } from 'vue'
import { customRefMisread, setterMissed } from '../../errors/store'
import { pathOf } from '../../replica/paths'
import { sameData } from '../../replica/same'
import { atOnce } from '../../replica/steps'
import type { Values } from '../../replica/types'
import { PageValue } from '../scope/boxes'
import type { Member } from '../types'
import type { Replica } from './replica'

const isSame = (a: unknown, b: unknown): boolean =>
  atOnce(sameData(a, b, (first, second) => toRaw(first) === toRaw(second) || undefined))

/**
 * A custom ref is a plain box in a worker. This writes those that the action has set, once the rest of the commit is
 * written, and asks each for what the action has read from it after a write. Returns the error if that differs. For a
 * computed it only warns: its value is meant to stay until the next commit. A plain ref is among them if the action
 * used it after setting a custom one, whose setter must then leave it alone.
 *
 * @param assumed A ref, the value that was read, and whether the action had set that, in turn.
 */
export function writeCustomRefs(
  write: () => void,
  assumed: Values,
  { mirror, root }: Replica,
  member: Member,
): Error | undefined {
  const pathTo = (ref: object): string => pathOf(mirror.reader, { '': root.target }, ref)
  let error: Error | undefined
  const plainRefs = new Map<object, unknown>()
  function check(isWritten: boolean): void {
    for (let i = 0; i < assumed.length; i += 3) {
      const [ref, value, isOwn] = assumed.slice(i, i + 3) as [{ value: unknown }, unknown, boolean]
      if (!mirror.customRefs.has(mirror.ids.get(ref)!)) {
        if (!isWritten) plainRefs.set(ref, ref.value)
        else if (!Object.is(plainRefs.get(ref), ref.value)) error ??= setterMissed(pathTo(ref))
        continue
      }
      const [last] = mirror.shadows[mirror.ids.get(ref)!]!
      const isOverwritten = !Object.is(toRaw(value), toRaw(last))
      // What it held before the action set it can be asked for only before the write.
      if (isWritten === (isOverwritten && !isOwn)) continue
      if (isOverwritten && isOwn) ref.value = value
      const isRight = isSame(toRaw(value), ref.value)
      if (isOverwritten && isOwn) ref.value = last
      if (isRight) continue
      const path = pathTo(ref)
      if (!(ref instanceof PageValue)) error ??= customRefMisread(path)
      else if (process.env.NODE_ENV !== 'production') {
        console.warn(
          `[pinia-offload] ${member.store}.${member.name} read ${path} after a write that changes it. That computed is worked out on the page, so it had its earlier value. Read it before the write, or after \`await $task.commit()\`.`,
        )
      }
    }
  }
  check(false)
  write()
  check(true)
  return error
}
