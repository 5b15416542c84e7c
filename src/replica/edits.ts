import type { Mirror } from './mirror'
import type { Change, Values, Writer } from './types'
import { sameValue } from './values'

type Fields = Record<string, unknown>

/** A field's place is one small integer: the id of its record, and below that its index. */
const INDEX_BITS = 5
const INDEX_MASK = 31

/**
 * The commonest change: fields of ordinary records that went from one primitive to another. They are kept in two
 * flat lists, because a `Change` for each of 100,000 rows costs more in garbage collection than all else together.
 */
export class FieldEdits {
  #places: number[] = []
  #olds: Values = []

  constructor(readonly mirror: Mirror) {}

  get size(): number {
    return this.#places.length
  }

  /** Advances the shadow. The edits of one record must be added together. */
  add(id: number, index: number, value: unknown): void {
    const { targets, layouts, shadows } = this.mirror
    const old = shadows[id]![index]
    shadows[id]![index] = value
    this.#places.push((id << INDEX_BITS) | index)
    this.#olds.push(old)
    // V8 rebuilds each object when a field of whole numbers first gets a fraction. A write that is undone at once
    // has that happen now, in a slice, rather than in the commit.
    if (Number.isInteger(old) && typeof value === 'number' && !Number.isInteger(value)) {
      const target = targets[id] as Fields
      const key = layouts[id]!.keys![index]
      if (Object.is(target[key], old) && Reflect.set(target, key, value)) target[key] = old
    }
  }

  /**
   * Takes out the edits that cannot simply be written: those of a record whose id is flagged in `special`, that
   * is locked, or where the field no longer holds the old value.
   */
  extract(special: Uint8Array): Change[] {
    const { targets, layouts } = this.mirror
    const [places, olds] = [this.#places, this.#olds]
    const changes: Change[] = []
    let kept = 0
    for (let start = 0, end = 0; start < places.length; start = end) {
      const id = places[start] >> INDEX_BITS
      const target = targets[id] as Fields
      const keys = layouts[id]!.keys!
      let isPlain = !special[id] && Object.isExtensible(target)
      for (; end < places.length && places[end] >> INDEX_BITS === id; end++) {
        const key = keys[places[end] & INDEX_MASK]
        isPlain &&= sameValue(target[key], olds[end]) && (olds[end] !== undefined || key in target)
      }
      if (!isPlain) changes.push(this.#changeOf(start, end))
      else {
        for (let i = start; i < end; i++, kept++) {
          places[kept] = places[i]
          olds[kept] = olds[i]
        }
      }
    }
    places.length = olds.length = kept
    return changes
  }

  /** The same edits in the general form. */
  toChanges(most = Infinity): Change[] {
    const places = this.#places
    const changes: Change[] = []
    for (let start = 0, end = 0; start < places.length && changes.length < most; start = end) {
      while (end < places.length && places[end] >> INDEX_BITS === places[start] >> INDEX_BITS) end++
      changes.push(this.#changeOf(start, end))
    }
    return changes
  }

  /** Whether every edited record passes `test`. */
  every(test: (target: object) => boolean): boolean {
    return this.#places.every((place) => test(this.mirror.targets[place >> INDEX_BITS]!))
  }

  write(writer: Writer): void {
    const { targets, layouts, shadows } = this.mirror
    const places = this.#places
    for (let i = 0; i < places.length; i++) {
      const id = places[i] >> INDEX_BITS
      const index = places[i] & INDEX_MASK
      const target = targets[id] as Fields
      const key = layouts[id]!.keys![index]
      target[key] = shadows[id]![index]
      writer.touched(target, key)
    }
  }

  #changeOf(start: number, end: number): Change {
    const id = this.#places[start] >> INDEX_BITS
    const to = this.mirror.shadowOf(id)
    const values = to.values.slice()
    for (let i = start; i < end; i++) values[this.#places[i] & INDEX_MASK] = this.#olds[i]
    return { target: this.mirror.targets[id]!, from: { layout: to.layout, values }, to }
  }
}
