import { FieldEdits } from './edits'
import { bodyOf } from './fields'
import { kinds } from './kinds'
import { ROOT, type Mirror } from './mirror'
import type { Change, Values, Writer } from './types'
import {
  CONSTANT,
  CONSTANTS,
  CREATE,
  END,
  FIELDS,
  FLOAT,
  ID,
  INTEGER,
  LIST,
  lowestBit,
  OTHER,
  TAG_BITS,
  TAG_MASK,
  type Part,
} from './wire'
import { fill, fillInSteps, plainWriter } from './writer'

/** Long loops pause after this many steps, so that the main thread can let the page in. */
const STEPS = 512

/**
 * Decodes parts, builds the new objects and advances the shadows. It writes to no object that existed before:
 * those are left in `changes` and `edits`. If they are never written, the next scan simply finds the difference again.
 */
export class Receiver {
  readonly changes: Change[] = []
  readonly edits: FieldEdits
  /** The values outside the state, such as the arguments or the result. */
  readonly lists: Values[] = []

  #created: number[] = []
  #late: { id: number; seed: unknown }[] = []
  /** References to objects that did not exist yet. Each slot holds the id meanwhile. */
  #gapLists: Values[] = []
  #gapIndexes: number[] = []
  /** The last run of values, which is read up to `#filled`. */
  #run: Values = []
  #filled = 0
  /** The new objects that `build` has to fill. */
  #unfilled: number[] = []
  /** The words of each long list that Vue will not observe, by its id, and those of the last run. */
  #words = new Map<number, Int32Array>()
  #runWords: Int32Array | undefined
  /** The long strings of the next whole part, by their index in its `others`. */
  #texts = new Map<number, string>()

  constructor(readonly mirror: Mirror) {
    this.edits = new FieldEdits(mirror)
  }

  *decode({ words, floats, others, layouts: sent, pieceOf }: Part): Generator<void> {
    const { mirror } = this
    if (pieceOf !== undefined)
      return void this.#texts.set(pieceOf, (this.#texts.get(pieceOf) ?? '') + others[0])
    for (const [index, text] of this.#texts) others[index] = text
    this.#texts.clear()
    const layouts = sent.map((layout) => mirror.reader.layouts.intern(layout))
    let position = 0
    let nextFloat = 0
    let nextOther = 0
    let references = 0

    const readInto = (values: Values, index: number): void => {
      const word = words[position++]
      const tag = word & TAG_MASK
      const payload = word >> TAG_BITS
      if (tag === INTEGER) values[index] = payload
      else if (tag === FLOAT) values[index] = floats[nextFloat++]
      else if (tag === OTHER) values[index] = others[nextOther++]
      else if (tag === CONSTANT) values[index] = CONSTANTS[payload]
      else readReference(values, index, payload)
    }
    const readReference = (values: Values, index: number, id: number): void => {
      references++
      if (id === ROOT && mirror.state) values[index] = mirror.state
      // Unlike `??`, this test does not read the object, which in a sorted list is a cache miss for each row.
      else if (mirror.targets[id] !== undefined) values[index] = mirror.targets[id]
      else {
        values[index] = id
        this.#gapLists.push(values)
        this.#gapIndexes.push(index)
      }
    }
    const resumeRun = (): Values => {
      this.#runWords?.set(words.subarray(position, position + this.#run.length - this.#filled), this.#filled)
      while (this.#filled < this.#run.length && position < words.length) readInto(this.#run, this.#filled++)
      return this.#run
    }
    const readRun = (listId?: number): Values => {
      this.#run = new Array<unknown>(words[position++])
      this.#runWords =
        listId !== undefined && this.#run.length > STEPS ? new Int32Array(this.#run.length) : undefined
      if (this.#runWords) this.#words.set(listId!, this.#runWords)
      this.#filled = 0
      return resumeRun()
    }
    const readHunks = (before: Values): Values => {
      const length = words[position++]
      const values = words[position] === END ? before : new Array<unknown>(length)
      let read = 0
      let written = 0
      for (let at; (at = words[position++]) !== END;) {
        while (read < at) values[written++] = before[read++]
        read += words[position++]
        for (let count = words[position++]; count; count--) readInto(values, written++)
      }
      while (written < length) values[written++] = before[read++]
      return values
    }

    const one: Values = [null]
    resumeRun()
    for (let steps = 1; position < words.length; steps++) {
      if (steps % STEPS === 0) yield
      const operation = words[position++]
      if (operation === LIST) {
        this.lists.push(readRun())
        continue
      }
      const id = words[position++]
      if (operation === FIELDS) {
        for (let mask = words[position++]; mask; mask &= mask - 1) {
          readInto(one, 0)
          this.edits.add(id, lowestBit(mask), one[0])
        }
        continue
      }
      const layout = layouts[words[position++]]
      if (operation === CREATE) {
        readInto(one, 0)
        const before = references
        const contents = { layout, values: readRun(layout.kind === 'array' && !layout.deep ? id : undefined) }
        mirror.agree(id, contents)
        this.#created.push(id)
        if (kinds[layout.kind].late) this.#late.push({ id, seed: one[0] })
        else this.#create(id, one[0])
        // A whole record of primitives is filled at once, while the other thread still encodes.
        if (layout.keys && !layout.type && references === before && this.#filled === layout.keys.length)
          fill(mirror.targets[id]!, contents, plainWriter, mirror.realm)
        else this.#unfilled.push(id)
        continue
      }
      const from = mirror.shadowOf(id)
      const values = readHunks(from.values)
      const to = { layout, values }
      mirror.agree(id, to)
      // An argument that joins the state becomes deep, which is no change to the object.
      if (values !== from.values || layout.deep === from.layout.deep) {
        this.changes.push({ target: mirror.targets[id]!, from, to })
      }
    }
  }

  /** Builds the new objects. Call it after a part that is `complete`. */
  *build(writer: Writer): Generator<void> {
    const { mirror } = this
    for (const { id, seed } of this.#late) {
      const [first, ...rest] = mirror.shadows[id]!
      this.#create(id, seed, [typeof first === 'number' ? mirror.targets[first] : first, ...rest])
    }
    for (let i = 0; i < this.#gapLists.length; i++) {
      const values = this.#gapLists[i]
      values[this.#gapIndexes[i]] = mirror.targets[values[this.#gapIndexes[i]] as number]
    }
    for (let i = 0; i < this.#unfilled.length; i++) {
      const id = this.#unfilled[i]
      if (mirror.shadows[id]!.length <= STEPS)
        fill(mirror.targets[id]!, mirror.shadowOf(id), writer, mirror.realm)
      else
        yield* fillInSteps(mirror.targets[id]!, mirror.shadowOf(id), this.#writerOf(id, writer), mirror.realm)
      if (i % STEPS === 0) yield
    }
  }

  /** Leaves out the objects that it has built, which nothing else can have touched yet. */
  withoutNew(ids: Int32Array): Int32Array {
    if (!this.hasCreated) return ids
    const isNew = new Uint8Array(this.mirror.targets.length)
    for (const id of this.#created) isNew[id] = 1
    return ids.filter((id) => !isNew[id])
  }

  get hasCreated(): boolean {
    return this.#created.length > 0
  }

  /** A long list is filled in order, so its words tell the id of each item without a search. */
  #writerOf(id: number, writer: Writer): Writer {
    const words = this.#words.get(id)
    const { holdById } = writer
    if (!words || !holdById) return writer
    const holder: Writer['holder'] = (target, layout) => {
      const hold = writer.holder(target, layout)
      const { length } = bodyOf(this.mirror.shadowOf(id))
      return (value) => {
        const index = (target as Values).length
        const isKnown =
          index < length && (words[index] & TAG_MASK) === ID && words[index] >> TAG_BITS !== ROOT
        return isKnown ? holdById(words[index] >> TAG_BITS) : hold(value)
      }
    }
    return { ...writer, holder }
  }

  #create(id: number, seed: unknown, values = this.mirror.shadows[id]!): void {
    const { mirror } = this
    const layout = mirror.layouts[id]!
    mirror.add(kinds[layout.kind].create(seed as never, { layout, values }, mirror.realm) as object, id)
  }
}
