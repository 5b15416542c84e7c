import { tooManyObjects } from '../../errors/state'
import type { GetterOutcome } from '../../protocol/store'
import { kinds } from '../../replica/kinds'
import { MAX_OBJECTS, ROOT, type Mirror } from '../../replica/mirror'
import { unreachable, walk } from '../../replica/reach'
import type { Contents } from '../../replica/types'
import { hasIdentity } from '../../replica/values'

/** While a call runs, so many are not worth forgetting. */
const FEW = 10_000

const IN_STATE = 1
/** Made by the worker and never in the state, as a getter's result is. */
const MADE = 2
/** Removed from the state, or given by the page. */
const FROM_PAGE = 3

/** The mirrored objects that are outside the state: arguments, results, and what has been removed. */
export class Detached {
  /** The objects under the fields that getters have read. They hold until an object is put somewhere else. */
  readonly inputs = new Map<string, NonNullable<GetterOutcome['inputs']>>()

  #ids: number[] = []
  /** By id, since a Set of 100,000 numbers takes longer to make than finding them does. */
  #places = new Uint8Array()
  /** The most objects that the state has had, or that have come in one go, since a call last ended. */
  #peak = 0
  /** An object may have joined or left the state since they were worked out. */
  #isOutdated = false

  get size(): number {
    return this.#ids.length
  }

  has(id: number): boolean {
    return this.#places[id] > IN_STATE
  }

  /** Hears of a transfer in either direction. */
  note(hasNewObjects: boolean, changes: { from: Contents; to: Contents }[]): void {
    const isRelinked = changes.some(({ from, to }) => relinks(from, to) || from.layout !== to.layout)
    if (isRelinked) this.inputs.clear()
    this.#isOutdated ||= hasNewObjects || isRelinked
  }

  /** Finds them anew after a transfer, and returns the ids that were not among them until now. */
  update(mirror: Mirror, sender: 'page' | 'worker'): number[] {
    if (!this.#isOutdated) return []
    this.#isOutdated = false
    const before = this.#places
    const outside = unreachable(mirror, ROOT)
    if (mirror.ids.size - outside.length > MAX_OBJECTS) throw tooManyObjects(MAX_OBJECTS)
    this.#ids = outside
    const placeOfNew = sender === 'page' ? FROM_PAGE : MADE
    const places = (this.#places = new Uint8Array(mirror.targets.length))
    for (let id = 0; id < places.length; id++) if (mirror.layouts[id]) places[id] = IN_STATE
    for (const id of outside) places[id] = before[id] === IN_STATE ? FROM_PAGE : before[id] || placeOfNew
    const added = outside.filter((id) => !(before[id] > IN_STATE))
    this.#peak = Math.max(this.#peak, mirror.ids.size - outside.length, added.length)
    return added
  }

  /** Returns the ids for both threads to forget. */
  take(mirror: Mirror, isLast: boolean): Int32Array<ArrayBuffer> {
    if (!isLast && this.size <= FEW) return new Int32Array()
    const kept = isLast ? new Uint8Array() : this.#toKeep(mirror)
    const ids = new Int32Array(this.#ids.filter((id) => !kept[id]))
    for (const id of ids) this.#places[id] = 0
    this.#ids = this.#ids.filter((id) => kept[id])
    if (isLast) this.#peak = mirror.ids.size - ids.length
    return ids
  }

  /**
   * A running action may yet put into the state what it has removed or been given, and the page must get the same
   * objects. One that keeps replacing the state would pile them up for ever, so there is a limit.
   */
  #toKeep(mirror: Mirror): Uint8Array {
    const kept = new Uint8Array(mirror.targets.length)
    const enter = (id: number): boolean => this.has(id) && !kept[id] && !!(kept[id] = 1)
    const wanted = this.#ids.filter((id) => this.#places[id] === FROM_PAGE)
    if (wanted.length > FEW + 2 * this.#peak) return kept
    for (const id of wanted) if (enter(id)) walk(mirror, id, enter)
    return kept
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
