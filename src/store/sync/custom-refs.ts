import { toRaw } from 'vue'
import { customRefMisread } from '../../errors/store'
import { pathOf } from '../../replica/paths'
import { sameData } from '../../replica/same'
import { atOnce } from '../../replica/steps'
import type { Values } from '../../replica/types'
import { isObject } from '../../replica/values'
import { PageValue } from '../scope/boxes'
import type { Member } from '../types'
import type { Replica } from './replica'

const isSame = (a: unknown, b: unknown): boolean =>
  atOnce(sameData(a, b, (first, second) => toRaw(first) === toRaw(second) || undefined))

/**
 * A custom ref is a plain box in a worker. Once the commit is written, this asks each for what the action has read
 * from it after a write. Returns the error if that differs. For a computed it only warns: its value is meant to stay
 * until the next commit.
 *
 * @param assumed A ref, the value that was read, and whether the action had set that, in turn.
 */
export function checkCustomRefs(
  assumed: Values,
  { mirror, root }: Replica,
  member: Member,
): Error | undefined {
  for (let i = 0; i < assumed.length; i += 3) {
    const [ref, value, isOwn] = assumed.slice(i) as [{ value: unknown }, unknown, boolean]
    const [last] = mirror.shadows[mirror.ids.get(ref)!]!
    const isOverwritten = isOwn && !Object.is(value, last)
    if (isOverwritten) ref.value = value
    const isRight = isSame(isObject(value) ? toRaw(value) : value, ref.value)
    if (isOverwritten) ref.value = last
    if (isRight) continue
    const path = pathOf(mirror.reader, { '': root.target }, ref)
    if (!(ref instanceof PageValue)) return customRefMisread(path)
    if (process.env.NODE_ENV !== 'production') {
      console.warn(
        `[pinia-offload] ${member.store}.${member.name} read ${path} after a write that changes it. That computed is worked out on the page, so it had its earlier value. Read it before the write, or after \`await $task.commit()\`.`,
      )
    }
  }
}
