import { ROOT, type Mirror } from './mirror'
import type { Stretch, Values } from './types'
import { CONSTANT, CONSTANTS, END, FLOAT, ID, INTEGER, OTHER, TAG_BITS, TAG_MASK, type Part } from './wire'

/** So many values are copied, or read, between two pauses. */
const COPIED = 32_768
const READ = 4096

/** A shorter stretch is not worth noting. */
const MIN_STRETCH = 512

/** References to objects that did not exist yet. Each slot holds the id meanwhile. */
export interface Gaps {
  lists: Values[]
  indexes: number[]
}

/** Apart from the generator, which V8 optimises less well. */
function copy(from: Values, start: number, to: Values, at: number, count: number): void {
  for (let i = 0; i < count; i++) to[at + i] = from[start + i]
}

/** Reads the words and values of one part, in order. */
export class PartReader {
  /** How many references to objects it has read. */
  references = 0

  #position = 0
  #nextFloat = 0
  #nextOther = 0

  constructor(
    readonly part: Part,
    readonly mirror: Mirror,
    readonly gaps: Gaps,
  ) {}

  /** How many words are yet to be read. */
  get left(): number {
    return this.part.words.length - this.#position
  }

  word(): number {
    return this.part.words[this.#position++]
  }

  readInto(values: Values, index: number): void {
    const word = this.word()
    const tag = word & TAG_MASK
    const payload = word >> TAG_BITS
    if (tag === INTEGER) values[index] = payload
    else if (tag === FLOAT) values[index] = this.part.floats[this.#nextFloat++]
    else if (tag === OTHER) values[index] = this.part.others[this.#nextOther++]
    else if (tag === CONSTANT) values[index] = CONSTANTS[payload]
    else this.#readReference(values, index, payload)
  }

  readMany(values: Values, start: number, count: number): void {
    for (let i = 0; i < count; i++) this.readInto(values, start + i)
  }

  /** Whether the next values are all records that Vue proxies. It looks at no object, as each could be a cache miss. */
  areRows(count: number): boolean {
    const { layouts } = this.mirror
    for (let i = this.#position; i < this.#position + count; i++) {
      const word = this.part.words[i]
      const layout = (word & TAG_MASK) === ID && word >> TAG_BITS !== ROOT && layouts[word >> TAG_BITS]
      if (!layout || !layout.deep || layout.kind !== 'record') return false
    }
    return true
  }

  /** Steps over the rest of an `EDIT` that has no hunks, and says whether it has done so. */
  skipNoHunks(): boolean {
    const hasNone = this.part.words[this.#position + 1] === END
    if (hasNone) this.#position += 2
    return hasNone
  }

  /**
   * Reads the rest of an `EDIT`, and returns the new values.
   * @param kept Gains the long stretches between the hunks.
   */
  *readHunks(before: Values, kept: Stretch[]): Generator<void, Values> {
    const values = new Array<unknown>(this.word())
    let read = 0
    let written = 0
    for (;;) {
      const at = this.word()
      const length = at === END ? values.length - written : at - read
      if (length >= MIN_STRETCH) kept.push({ before: read, after: written, length })
      for (let done = 0; done < length; done += COPIED) {
        if (done) yield
        copy(before, read + done, values, written + done, Math.min(COPIED, length - done))
      }
      if (at === END) return values
      read += length + this.word()
      written += length
      const count = this.word()
      for (let done = 0; done < count; done += READ) {
        if (done) yield
        this.readMany(values, written + done, Math.min(READ, count - done))
      }
      written += count
    }
  }

  #readReference(values: Values, index: number, id: number): void {
    const { state, targets } = this.mirror
    this.references++
    if (id === ROOT && state) values[index] = state
    // Unlike `??`, this test does not read the object, which in a sorted list is a cache miss for each row.
    else if (targets[id] !== undefined) values[index] = targets[id]
    else {
      values[index] = id
      this.gaps.lists.push(values)
      this.gaps.indexes.push(index)
    }
  }
}
