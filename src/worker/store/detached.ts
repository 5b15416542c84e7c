import { tooManyObjects } from '../../errors/state'
import type { GetterOutcome } from '../../protocol/store'
import { kinds } from '../../replica/kinds'
import { MAX_OBJECTS, ROOT, type Mirror } from '../../replica/mirror'
import { unreachable } from '../../replica/reach'
import type { Contents } from '../../replica/types'
import { hasIdentity } from '../../replica/values'

/** The mirrored objects that are outside the state: arguments, results, and what has been removed. */
export class Detached {
  ids = new Set<number>()
  /** The objects under the fields that getters have read. They hold until an object is put somewhere else. */
  readonly inputs = new Map<string, NonNullable<GetterOutcome['inputs']>>()

  /** An object may have joined or left the state since `ids` was worked out. */
  #isOutdated = false

  /** Hears of a transfer in either direction. */
  note(hasNewObjects: boolean, changes: { from: Contents; to: Contents }[]): void {
    const isRelinked = changes.some(({ from, to }) => relinks(from, to) || from.layout !== to.layout)
    if (isRelinked) this.inputs.clear()
    this.#isOutdated ||= hasNewObjects || isRelinked
  }

  /** Brings `ids` up to date, and returns those that were not among them until now. */
  update(mirror: Mirror): number[] {
    if (!this.#isOutdated) return []
    this.#isOutdated = false
    const before = this.ids
    const outside = unreachable(mirror, ROOT)
    if (mirror.ids.size - outside.length > MAX_OBJECTS) throw tooManyObjects(MAX_OBJECTS)
    this.ids = new Set(outside)
    return outside.filter((id) => !before.has(id))
  }

  /** Returns the ids, for both threads to forget. */
  take(): Int32Array<ArrayBuffer> {
    const ids = new Int32Array(this.ids)
    this.ids = new Set()
    return ids
  }
}

/** Whether a change adds or removes a reference to an object. */
function relinks({ layout, values: before }: Contents, { values: after }: Contents): boolean {
  if (kinds[layout.kind].binary) return false
  for (let i = 0; i < before.length || i < after.length; i++) {
    if (before[i] !== after[i] && (hasIdentity(before[i]) || hasIdentity(after[i]))) return true
  }
  return false
}
