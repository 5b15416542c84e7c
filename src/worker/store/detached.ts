import { tooManyObjects } from '../../errors/state'
import type { GetterOutcome } from '../../protocol/store'
import { kinds } from '../../replica/kinds'
import { MAX_OBJECTS, ROOT, type Mirror } from '../../replica/mirror'
import { unreachable, walk } from '../../replica/reach'
import type { Contents } from '../../replica/types'
import { hasIdentity } from '../../replica/values'

/** While a call runs, so many are not worth forgetting. */
const FEW = 10_000

/** Where an object is, or how it came to be outside the state. */
const IN_STATE = 1
const GETTER_RESULT = 2
const REMOVED = 3
/** The action's arguments, and the results of page calls. */
const FROM_PAGE = 4
/** The arguments of page calls. */
const TO_PAGE = 5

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

  /**
   * Finds them anew after a transfer, and returns the ids that were not among them until now.
   * @param passed For the worker's own transfer: the objects in the lists that it has passed to the page.
   */
  update(mirror: Mirror, passed?: number[]): number[] {
    if (!this.#isOutdated) return []
    this.#isOutdated = false
    const before = this.#places
    const outside = unreachable(mirror, ROOT)
    if (mirror.ids.size - outside.length > MAX_OBJECTS) throw tooManyObjects(MAX_OBJECTS)
    this.#ids = outside
    const placeOfNew = passed ? GETTER_RESULT : FROM_PAGE
    const places = (this.#places = new Uint8Array(mirror.targets.length))
    for (let id = 0; id < places.length; id++) if (mirror.layouts[id]) places[id] = IN_STATE
    for (const id of outside) places[id] = before[id] === IN_STATE ? REMOVED : before[id] || placeOfNew
    const pass = (id: number): boolean => places[id] === GETTER_RESULT && !!(places[id] = TO_PAGE)
    for (const id of passed ?? []) if (pass(id)) walk(mirror, id, pass)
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
   * A running action may yet change, or put into the state, what it has removed or exchanged with the page. One that
   * runs for ever would pile these up, so each sort has a limit.
   */
  #toKeep(mirror: Mirror): Uint8Array {
    const kept = new Uint8Array(mirror.targets.length)
    const enter = (id: number): boolean => this.has(id) && !kept[id] && !!(kept[id] = 1)
    for (const place of [REMOVED, FROM_PAGE, TO_PAGE]) {
      const ids = this.#ids.filter((id) => this.#places[id] === place)
      if (ids.length <= FEW + 2 * this.#peak) for (const id of ids) if (enter(id)) walk(mirror, id, enter)
    }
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
