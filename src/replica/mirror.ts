import { Ids } from './ids'
import { kinds } from './kinds'
import { RESHAPED } from './kinds/record'
import type { Reader } from './reader'
import { FROZEN, type Contents, type Layout, type Realm, type Values } from './types'

/** The id of the state itself. */
export const ROOT = 0

/** A scan can pause after this many objects. */
const STRIDE = 512

/** An object with more values than this is compared in steps of its own. */
export const LONG = 4096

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
  readonly targets: (object | undefined)[] = []
  readonly ids = new Ids(this.targets, (target) => this.#isPlain(target))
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
  /** Which ids that has. A released one stays until the next scan, which saves a pass over them all. */
  #isWatched: boolean[] = []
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

  #isPlain(target: object): boolean {
    if (typeof target !== 'object' || this.realm.isOpaque(target) || !Object.isExtensible(target))
      return false
    const prototype: unknown = Object.getPrototypeOf(target)
    return prototype === Object.prototype || prototype === Array.prototype
  }

  idsWhere(test: (layout: Layout) => boolean): number[] {
    const ids: number[] = []
    this.layouts.forEach((layout, id) => layout && test(layout) && ids.push(id))
    return ids
  }

  shadowOf(id: number): Contents {
    return { layout: this.layouts[id]!, values: this.shadows[id]! }
  }

  /** Notes what both threads now take the object to hold. */
  agree(id: number, { layout, values }: Contents): void {
    if (!this.layouts[id] && !this.#isWatched[id]) {
      this.#isWatched[id] = canChange(layout)
      if (this.#isWatched[id]) this.#watched.push(id)
    }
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
    const cursor = { next: 0, kept: 0 }
    while (cursor.next < ids.length) {
      if (cursor.next) yield
      const long = this.#scanStride(thorough, listener, ids, cursor)
      if (long === undefined) continue
      const now = yield* this.reader.changedInSteps(this.targets[long]!, this.shadowOf(long), thorough)
      if (now) listener.changed(long, now)
    }
    ids.length = cursor.kept
  }

  /**
   * Apart from the generator, which V8 optimises less well. It drops released and frozen objects from `ids`, and stops
   * at a long one, whose id it returns.
   */
  #scanStride(
    thorough: boolean,
    listener: ScanListener,
    ids: number[],
    cursor: { next: number; kept: number },
  ): number | undefined {
    const { reader, targets, layouts, shadows } = this
    const end = Math.min(ids.length, cursor.next + STRIDE)
    let { next, kept } = cursor
    let long: number | undefined
    while (next < end && long === undefined) {
      const id = (ids[kept++] = ids[next++])
      const layout = layouts[id]
      const mask = layout ? reader.changedFields(targets[id]!, layout, shadows[id]!, thorough) : RESHAPED
      if (!mask) continue
      if (mask !== RESHAPED && id !== ROOT && listener.edited) listener.edited(id, mask)
      else if (layout && shadows[id]!.length > LONG && canChange(layout)) long = id
      else {
        const now = layout && reader.changed(targets[id]!, layout, shadows[id]!, thorough)
        if (now) listener.changed(id, now)
        else if (ids === this.#watched && !(layout && canChange(layout))) this.#isWatched[ids[--kept]] = false
      }
    }
    Object.assign(cursor, { next, kept })
    return long
  }

  /** Has the next scan look at frozen objects too: for when shadows were set back. */
  watchAll(): void {
    this.#watched = this.idsWhere(({ kind }) => !kinds[kind].fixed)
    this.#isWatched.fill(false)
    for (const id of this.#watched) this.#isWatched[id] = true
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
  }
}
