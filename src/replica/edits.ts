import type { Mirror } from './mirror'
import type { Values, Writer } from './types'

type Fields = Record<string, unknown>

/** A field's place is one small integer: the id of its record, and below that its index. */
export const INDEX_BITS = 5
export const INDEX_MASK = 31

/**
 * The commonest change: fields of ordinary records that went from one primitive to another. They are kept in two
 * flat lists, because a `Change` for each of 100,000 rows costs more in garbage collection than all else together.
 */
export class FieldEdits {
  readonly places: number[] = []
  /** What each field held before. */
  readonly olds: Values = []

  constructor(readonly mirror: Mirror) {}

  get size(): number {
    return this.places.length
  }

  /** Advances the shadow. The edits of one record must be added together. */
  add(id: number, index: number, value: unknown): void {
    const { targets, layouts, shadows } = this.mirror
    const old = shadows[id]![index]
    shadows[id]![index] = value
    this.places.push((id << INDEX_BITS) | index)
    this.olds.push(old)
    // V8 rebuilds each object when a field of whole numbers first gets a fraction. A write that is undone at once
    // has that happen now, in a slice, rather than in the commit.
    if (Number.isInteger(old) && typeof value === 'number' && !Number.isInteger(value)) {
      const target = targets[id] as Fields
      const key = layouts[id]!.keys![index]
      if (Object.is(target[key], old) && Reflect.set(target, key, value)) target[key] = old
    }
  }

  write(writer: Writer): void {
    const { targets, layouts, shadows } = this.mirror
    const { places } = this
    for (let i = 0; i < places.length; i++) {
      const id = places[i] >> INDEX_BITS
      const index = places[i] & INDEX_MASK
      const target = targets[id] as Fields
      const key = layouts[id]!.keys![index]
      target[key] = shadows[id]![index]
      writer.touched(target, key)
    }
  }
}
