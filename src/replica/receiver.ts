import { FieldEdits } from './edits'
import { kinds } from './kinds'
import { MAX_EAGER } from './lazy'
import type { Mirror } from './mirror'
import { PartReader, type Gaps } from './part-reader'
import { EXTENSIBLE, type Change, type Layout, type Stretch, type Values, type Writer } from './types'
import { CREATE, FIELDS, LIST, lowestBit, type Part } from './wire'
import { fill, fillInSteps, plainWriter } from './writer'

/** Long loops pause after this many steps, so that the main thread can let the page in. */
const STEPS = 512

/** A list that is nothing but its items, and that Vue does not proxy. */
const canBeLazy = ({ kind, deep, tail, type, raw, lock }: Layout): boolean =>
  kind === 'array' && !deep && !tail && !type && !raw && lock === EXTENSIBLE

/** A long list outside the state. It is made last, since it can be a lazy one if it turns out to hold only rows. */
interface LongList {
  id: number
  hasOnlyRows: boolean
}

/**
 * Decodes parts, builds the new objects and advances the shadows. It writes to no object that existed before:
 * those are left in `changes` and `edits`. If they are never written, the next scan simply finds the difference again.
 */
export class Receiver {
  readonly changes: Change[] = []
  readonly edits: FieldEdits
  /** The values outside the state, such as the arguments or the result. */
  readonly lists: Values[] = []
  /** The ids of the new objects. */
  readonly created: number[] = []

  #late: { id: number; seed: unknown }[] = []
  #longLists: LongList[] = []
  #gaps: Gaps = { lists: [], indexes: [] }
  /** The last run of values, which is read up to `#filled`, and the long list that it belongs to. */
  #run: Values = []
  #filled = 0
  #longList: LongList | undefined
  /** The new objects that `build` has to fill. */
  #unfilled: number[] = []
  /** The long strings of the next whole part, by their index in its `others`. */
  #texts = new Map<number, string>()
  /** Takes one value at a time. */
  #one: Values = [null]

  constructor(readonly mirror: Mirror) {
    this.edits = new FieldEdits(mirror)
  }

  *decode(part: Part): Generator<void> {
    const { mirror } = this
    const { others, pieceOf } = part
    if (pieceOf !== undefined)
      return void this.#texts.set(pieceOf, (this.#texts.get(pieceOf) ?? '') + others[0])
    for (const [index, text] of this.#texts) others[index] = text
    this.#texts.clear()
    const layouts = part.layouts.map((layout) => mirror.reader.layouts.intern(layout))
    const reader = new PartReader(part, mirror, this.#gaps)

    this.#resumeRun(reader)
    for (let steps = 1; reader.left; steps++) {
      if (steps % STEPS === 0) yield
      const operation = reader.word()
      if (operation === LIST) this.lists.push(this.#readRun(reader, reader.word()))
      else if (operation === FIELDS) this.#readFields(reader, reader.word())
      else if (operation === CREATE) this.#readNew(reader, reader.word(), layouts[reader.word()])
      else {
        const id = reader.word()
        const layout = layouts[reader.word()]
        const from = mirror.shadowOf(id)
        const kept: Stretch[] = []
        const values = reader.skipNoHunks() ? from.values : yield* reader.readHunks(from.values, kept)
        const to = { layout, values }
        mirror.agree(id, to)
        // An argument that joins the state becomes deep, which is no change to the object.
        if (values !== from.values || layout.deep === from.layout.deep)
          this.changes.push({ target: mirror.targets[id]!, from, to, kept })
      }
    }
  }

  /** Builds the new objects. Call it after a part that is `complete`. */
  *build(writer: Writer): Generator<void> {
    const { mirror } = this
    for (const { id, hasOnlyRows } of this.#longLists) {
      const list = hasOnlyRows && writer.listOf?.(mirror.shadows[id]!)
      if (list) mirror.add(list, id)
      else {
        this.#create(id, undefined)
        this.#unfilled.push(id)
      }
    }
    for (const { id, seed } of this.#late) {
      const [first, ...rest] = mirror.shadows[id]!
      this.#create(id, seed, [typeof first === 'number' ? mirror.targets[first] : first, ...rest])
    }
    const { lists, indexes } = this.#gaps
    for (let i = 0; i < lists.length; i++)
      lists[i][indexes[i]] = mirror.targets[lists[i][indexes[i]] as number]
    for (let i = 0; i < this.#unfilled.length; i++) {
      const id = this.#unfilled[i]
      if (mirror.shadows[id]!.length <= STEPS)
        fill(mirror.targets[id]!, mirror.shadowOf(id), writer, mirror.realm)
      else yield* fillInSteps(mirror.targets[id]!, mirror.shadowOf(id), writer, mirror.realm)
      if (i % STEPS === 0) yield
    }
  }

  #readFields(reader: PartReader, id: number): void {
    for (let mask = reader.word(); mask; mask &= mask - 1) {
      reader.readInto(this.#one, 0)
      this.edits.add(id, lowestBit(mask), this.#one[0])
    }
  }

  #readNew(reader: PartReader, id: number, layout: Layout): void {
    const { mirror } = this
    reader.readInto(this.#one, 0)
    const seed = this.#one[0]
    const { references } = reader
    const length = reader.word()
    // Lists come after the changes, so what is new from the first one on is outside the state.
    const isLongList = length > MAX_EAGER && this.lists.length > 0 && canBeLazy(layout)
    const longList = isLongList ? { id, hasOnlyRows: true } : undefined
    const contents = { layout, values: this.#readRun(reader, length, longList) }
    mirror.agree(id, contents)
    this.created.push(id)
    if (longList) return void this.#longLists.push(longList)
    if (kinds[layout.kind].late) this.#late.push({ id, seed })
    else this.#create(id, seed)
    // A whole record of primitives is filled at once, while the other thread still encodes.
    if (
      layout.keys &&
      !layout.type &&
      reader.references === references &&
      this.#filled === layout.keys.length
    )
      fill(mirror.targets[id]!, contents, plainWriter, mirror.realm)
    else this.#unfilled.push(id)
  }

  #readRun(reader: PartReader, length: number, longList?: LongList): Values {
    this.#run = new Array<unknown>(length)
    this.#filled = 0
    this.#longList = longList
    return this.#resumeRun(reader)
  }

  #resumeRun(reader: PartReader): Values {
    const count = Math.min(this.#run.length - this.#filled, reader.left)
    if (this.#longList) this.#longList.hasOnlyRows &&= reader.areRows(count)
    reader.readMany(this.#run, this.#filled, count)
    this.#filled += count
    return this.#run
  }

  #create(id: number, seed: unknown, values = this.mirror.shadows[id]!): void {
    const { mirror } = this
    const layout = mirror.layouts[id]!
    mirror.add(kinds[layout.kind].create(seed as never, { layout, values }, mirror.realm) as object, id)
  }
}
