import { tooManyObjects } from '../../errors/state'
import type { GetterOutcome } from '../../protocol/store'
import { kinds } from '../../replica/kinds'
import { MAX_OBJECTS, ROOT, type Mirror } from '../../replica/mirror'
import { unreachable } from '../../replica/reach'
import type { Contents } from '../../replica/types'
import { hasIdentity } from '../../replica/values'

/** The mirrored objects that are outside the state: arguments, results, and what has been removed. */
export class Detached {
  /** The objects under the fields that getters have read. They hold until an object is put somewhere else. */
  readonly inputs = new Map<string, NonNullable<GetterOutcome['inputs']>>()

  #ids: number[] = []
  /** A 1 at each of them, since a Set of 100,000 numbers takes longer to make than finding them does. */
  #flags = new Uint8Array()
  /** An object may have joined or left the state since they were worked out. */
  #isOutdated = false

  get size(): number {
    return this.#ids.length
  }

  has(id: number): boolean {
    return this.#flags[id] === 1
  }

  /** Hears of a transfer in either direction. */
  note(hasNewObjects: boolean, changes: { from: Contents; to: Contents }[]): void {
    const isRelinked = changes.some(({ from, to }) => relinks(from, to) || from.layout !== to.layout)
    if (isRelinked) this.inputs.clear()
    this.#isOutdated ||= hasNewObjects || isRelinked
  }

  /** Finds them anew, and returns the ids that were not among them until now. */
  update(mirror: Mirror): number[] {
    if (!this.#isOutdated) return []
    this.#isOutdated = false
    const before = this.#flags
    const outside = unreachable(mirror, ROOT)
    if (mirror.ids.size - outside.length > MAX_OBJECTS) throw tooManyObjects(MAX_OBJECTS)
    this.#ids = outside
    this.#flags = new Uint8Array(mirror.targets.length)
    for (const id of outside) this.#flags[id] = 1
    return outside.filter((id) => !before[id])
  }

  /** Returns the ids, for both threads to forget. */
  take(): Int32Array<ArrayBuffer> {
    const ids = new Int32Array(this.#ids)
    this.#ids = []
    this.#flags = new Uint8Array()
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
