import { kinds } from './kinds'
import { RESHAPED } from './kinds/record'
import type { Reader } from './reader'
import { FROZEN, type Contents, type Layout, type Realm, type Values } from './types'

/** The id of the state itself. */
export const ROOT = 0

/** A scan can pause after this many objects. */
const STRIDE = 512

/** Hears of the objects that differ from their shadows. */
export interface ScanListener {
  changed(id: number, now: Contents): void
  /** Takes over the plain records in which only primitives changed, with a bit for each field. */
  edited?(id: number, mask: number): void
}

/** The most objects that one store may have. */
export const MAX_OBJECTS = 5_000_000

export function canChange({ kind, lock }: Layout): boolean {
  return lock === FROZEN && (kind === 'record' || kind === 'array') ? false : !kinds[kind].fixed
}

/**
 * One thread's half of a mirrored graph: an id for each object, and a shadow of what both threads last agreed
 * that it holds. The tables are columns indexed by id, which saves an object for each entry.
 *
 * The threads take turns, so both can hand out ids without a clash.
 */
export class Mirror {
  readonly realm: Realm
  readonly ids = new Map<unknown, number>()
  readonly targets: (object | undefined)[] = []
  readonly layouts: (Layout | undefined)[] = []
  readonly shadows: (Values | undefined)[] = []
  /** The ids that each shadow refers to, where reach.ts has worked them out. */
  readonly children: (readonly number[] | undefined)[] = []
  /** What a reference to `ROOT` stands for, where the root target is only a view of the state. */
  state: object | undefined
  hasSymbols = false
  /** The ids of the refs whose value can change with no write to them. */
  readonly customRefs = new Set<number>()
  /** The ids to compare. Frozen objects are left out, so they cost nothing after their first transfer. */
  #watched: number[] = []
  #lowestFree = 0

  constructor(readonly reader: Reader) {
    this.realm = reader.realm
  }

  /** Gives `target` the id that the other thread chose, or else the lowest free one. */
  add(target: object, id?: number): number {
    if (id === undefined) {
      while (this.targets[this.#lowestFree] !== undefined) this.#lowestFree++
      id = this.#lowestFree
    }
    this.targets[id] = target
    this.hasSymbols ||= typeof target === 'symbol'
    this.ids.set(target, id)
    return id
  }

  shadowOf(id: number): Contents {
    return { layout: this.layouts[id]!, values: this.shadows[id]! }
  }

  /** Notes what both threads now take the object to hold. */
  agree(id: number, { layout, values }: Contents): void {
    if (!this.layouts[id] && canChange(layout)) this.#watched.push(id)
    if (layout.kind === 'customRef') this.customRefs.add(id)
    if (this.layouts[id] !== layout) layout.uses!++
    this.layouts[id] = layout
    this.shadows[id] = values
    if (id < this.children.length) this.children[id] = undefined
  }

  /**
   * Compares objects with their shadows.
   *
   * @param thorough See `Reader.changed`.
   * @param ids All that can change, by default.
   */
  *scan(thorough: boolean, listener: ScanListener, ids = this.#watched): Generator<void> {
    let kept = 0
    for (let start = 0; start < ids.length; start += STRIDE) {
      if (start) yield
      kept = this.#scanStride(thorough, listener, ids, start, kept)
    }
    ids.length = kept
  }

  /** Apart from the generator, which V8 optimises less well. It drops frozen objects from `ids`. */
  #scanStride(thorough: boolean, listener: ScanListener, ids: number[], start: number, kept: number): number {
    const { reader, targets, layouts, shadows } = this
    const end = Math.min(ids.length, start + STRIDE)
    for (let i = start; i < end; i++) {
      const id = ids[i]
      const layout = layouts[id]!
      const target = targets[id]!
      const mask = reader.changedFields(target, layout, shadows[id]!, thorough)
      if (!mask || (mask !== RESHAPED && id !== ROOT && listener.edited)) {
        ids[kept++] = id
        if (mask) listener.edited!(id, mask)
        continue
      }
      const now = reader.changed(target, layout, shadows[id]!, thorough)
      if (now || layout.lock !== FROZEN || canChange(layout)) ids[kept++] = id
      if (now) listener.changed(id, now)
    }
    return kept
  }

  /** Has the next scan look at frozen objects too: for when shadows were set back. */
  watchAll(): void {
    this.#watched = [...this.ids.values()].filter((id) => !kinds[this.layouts[id]!.kind].fixed)
  }

  /** Forgets objects, pausing now and then. Nothing else may use the mirror until it is done. */
  *release(ids: ArrayLike<number>): Generator<void> {
    if (!ids.length) return
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i]
      this.ids.delete(this.targets[id])
      if (this.customRefs.size) this.customRefs.delete(id)
      this.targets[id] = this.layouts[id] = this.shadows[id] = undefined
      if (id < this.#lowestFree) this.#lowestFree = id
      if (i % 1024 === 1023) yield
    }
    this.#watched = this.#watched.filter((id) => this.layouts[id])
  }
}
