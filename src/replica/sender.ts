import { tooManyObjects } from '../errors/state'
import { eachHunk } from './hunks'
import { kinds } from './kinds'
import { MAX_OBJECTS, type Mirror } from './mirror'
import { HOLE, type Contents, type Layout, type Values } from './types'
import { hasIdentity, isRef } from './values'
import {
  CONSTANT,
  CONSTANTS,
  CREATE,
  EDIT,
  END,
  FIELDS,
  FLOAT,
  ID,
  INTEGER,
  LIST,
  lowestBit,
  OTHER,
  TAG_BITS,
  type Part,
} from './wire'

/** A part is closed at about this many words, which keeps the time to post it and to receive it short. */
const PART_SIZE = 16_384

/** How many words a page of bytes counts for. */
const PAGE_WEIGHT = 256

/** A new object's values are encoded this many at a time, so that a part can end inside a big one. */
const STRIDE = 64

/** Its container is deep. */
const IN_DEEP = 1
/** It is known to be a plain record with only ordinary fields, so their descriptors need not be read. */
const ORDINARY = 2

/** Finds what changed on this thread, advances the shadows, and encodes the difference. One for each transfer. */
export class Sender {
  /** The objects that changed, with their earlier shadows, but for those that were edited in place. */
  readonly changed: { id: number; from: Contents }[] = []
  /** The others: an id and a bit for each changed field, in turn. */
  readonly edited: number[] = []
  /** The ids of all changed objects that Vue does not observe. */
  readonly unobserved = new Set<number>()
  /** How often one of them was found changed. */
  unobservedChanges = 0
  /** How many objects got an id. */
  created = 0
  /** Called for each reference that is encoded to an object that already has an id. */
  onReference?: (id: number, deep: boolean) => void
  /** If set, a new object that cannot cross is reported here and sent as an empty one. If not, it throws. */
  onRefusal?: (error: unknown) => void

  /** New objects that wait to be read: four times the id, plus `IN_DEEP` and `ORDINARY`. */
  #waiting: number[] = []
  /** The layout of the last ordinary record. */
  #like: Layout | undefined
  #next = 0
  /** A new object whose values are encoded up to `#sent`. */
  #open: Contents | undefined
  #sent = 0

  #lists = 0
  #words = new Int32Array(256)
  #length = 0
  #pages = 0
  #floats: number[] = []
  #others: unknown[] = []
  #layouts = new Map<Layout, number>()

  /** @param inPlace Whether shadows may be edited in place, which is quicker and cannot be undone. */
  constructor(
    readonly mirror: Mirror,
    readonly inPlace: boolean,
  ) {}

  /** Whether new objects still wait to be encoded. */
  get isBehind(): boolean {
    return !!this.#open || this.#next < this.#waiting.length
  }

  get isEmpty(): boolean {
    return !this.#length
  }

  get #isFull(): boolean {
    return this.#length + this.#pages * PAGE_WEIGHT > PART_SIZE
  }

  /** The id of an object. A new one is queued. */
  idOf(target: object, deep: boolean, isOrdinary = false): number {
    let id = this.mirror.ids.get(target)
    if (id === undefined) {
      if (++this.created > MAX_OBJECTS) throw tooManyObjects(MAX_OBJECTS)
      id = this.mirror.add(target)
      this.#waiting.push(id * 4 + (deep ? IN_DEEP : 0) + (isOrdinary ? ORDINARY : 0))
    } else this.onReference?.(id, deep)
    return id
  }

  /**
   * Encodes the changes of known objects: of all, or of `ids`.
   * @param onFull Called whenever there is enough for a part.
   */
  scan(thorough: boolean, onFull: () => void, ids?: number[]): Generator<void> {
    const changed = (id: number, now: Contents): void => {
      this.update(id, now)
      if (this.#isFull) onFull()
    }
    const edited = (id: number, mask: number): void => {
      this.#updateFields(id, mask)
      if (this.#isFull) onFull()
    }
    return this.mirror.scan(thorough, { changed, edited: this.inPlace ? edited : undefined }, ids)
  }

  /** Reads and encodes new objects until there is enough for a part. */
  advance(): void {
    while (this.isBehind && !this.#isFull) {
      const { layout, values } = (this.#open ??= this.#openNext())
      const start = this.#sent
      this.#sent = Math.min(values.length, start + STRIDE)
      this.#values(values, start, this.#sent, layout)
      if (this.#sent === values.length) this.#open = undefined
    }
  }

  /** Encodes values outside the state, and returns the index of their list. No new object may be half sent. */
  list(values: Values): number {
    this.#word(LIST)
    this.#word(values.length)
    for (const value of this.mirror.reader.strip([...values], false)) this.#value(value, false, false)
    return this.#lists++
  }

  /** Closes the current part. */
  take(): Part {
    const part = {
      words: this.#words.slice(0, this.#length),
      floats: new Float64Array(this.#floats),
      others: this.#others,
      layouts: [...this.#layouts.keys()],
      complete: !this.isBehind,
    }
    this.#length = this.#pages = 0
    this.#floats = []
    this.#others = []
    this.#layouts.clear()
    return part
  }

  /** Encodes the step from an object's shadow to `now`. */
  update(id: number, now: Contents): void {
    const { mirror } = this
    const from = mirror.shadowOf(id)
    const { layout, values } = now
    mirror.realm.onSend(mirror.targets[id]!, now, from)
    this.changed.push({ id, from })
    if (!from.layout.deep && !isRef(mirror.targets[id])) this.#noteUnobserved(id)
    mirror.agree(id, now)

    this.#begin(EDIT, id, layout)
    this.#word(values.length)
    // A page of bytes is too big to send again for being next to a changed one.
    eachHunk(from.values, values, !!kinds[layout.kind].binary, (at, removed, start, end) => {
      this.#word(at)
      this.#word(removed)
      this.#word(end - start)
      this.#values(values, start, end, layout)
    })
    this.#word(END)
  }

  /** Encodes that an object has another layout and the same values, which is no change to it. */
  relabel(id: number, layout: Layout): void {
    const { mirror } = this
    const from = mirror.shadowOf(id)
    mirror.realm.onSend(mirror.targets[id]!, { layout, values: from.values }, from)
    mirror.layouts[id] = layout
    layout.uses!++
    this.#begin(EDIT, id, layout)
    this.#word(from.values.length)
    this.#word(END)
  }

  #updateFields(id: number, mask: number): void {
    const { targets, layouts, shadows } = this.mirror
    const { keys, deep } = layouts[id]!
    if (!deep) this.#noteUnobserved(id)
    this.edited.push(id, mask)
    this.#word(FIELDS)
    this.#word(id)
    this.#word(mask)
    for (; mask; mask &= mask - 1) {
      const index = lowestBit(mask)
      this.#value((shadows[id]![index] = (targets[id] as Record<string, unknown>)[keys![index]]), deep, true)
    }
  }

  #noteUnobserved(id: number): void {
    this.unobserved.add(id)
    this.unobservedChanges++
  }

  #openNext(): Contents {
    const { mirror } = this
    const entry = this.#waiting[this.#next++]
    const id = entry >> 2
    const target = mirror.targets[id]!
    const like = entry & ORDINARY ? this.#like : undefined
    let contents =
      (like && mirror.reader.readLike(target, like)) || mirror.reader.read(target, !!(entry & IN_DEEP))
    if (entry & ORDINARY) this.#like = contents.layout
    try {
      mirror.realm.onSend(target, contents)
    } catch (error) {
      if (!this.onRefusal) throw error
      this.onRefusal(error)
      contents = mirror.reader.read(Object.freeze({}), false)
    }
    mirror.agree(id, contents)
    this.#begin(CREATE, id, contents.layout)
    this.#value(kinds[contents.layout.kind].seed?.(target, mirror.realm), false, true)
    this.#word(contents.values.length)
    this.#sent = 0
    return contents
  }

  #begin(operation: number, id: number, layout: Layout): void {
    let index = this.#layouts.get(layout)
    if (index === undefined) this.#layouts.set(layout, (index = this.#layouts.size))
    this.#word(operation)
    this.#word(id)
    this.#word(index)
  }

  #word(word: number): void {
    if (this.#length === this.#words.length) {
      const full = this.#words
      this.#words = new Int32Array(full.length * 2)
      this.#words.set(full)
    }
    this.#words[this.#length++] = word
  }

  #values(values: Values, start: number, end: number, { kind, deep }: Layout): void {
    const binary = !!kinds[kind].binary
    if (binary) this.#pages += end - start
    for (let i = start; i < end; i++) this.#value(values[i], deep, binary)
  }

  #value(value: unknown, deep: boolean, asItIs: boolean): void {
    let word: number
    if (typeof value === 'number') {
      const shifted = value << TAG_BITS
      if (Object.is(shifted >> TAG_BITS, value)) word = shifted | INTEGER
      else {
        word = FLOAT
        this.#floats.push(value)
      }
    } else if (value == null || typeof value === 'boolean' || value === HOLE) {
      word = (CONSTANTS.indexOf(value) << TAG_BITS) | CONSTANT
    } else if (!asItIs && hasIdentity(value)) word = (this.idOf(value, deep) << TAG_BITS) | ID
    else {
      word = OTHER
      this.#others.push(value)
    }
    this.#word(word)
  }
}
