import { tooManyObjects } from '../errors/state'
import { eachHunk } from './hunks'
import { kinds } from './kinds'
import { MAX_OBJECTS, type Mirror } from './mirror'
import { HOLE, type Contents, type Layout, type Values } from './types'
import { hasIdentity } from './values'
import {
  CONSTANT,
  CONSTANTS,
  CREATE,
  EDIT,
  END,
  FLOAT,
  ID,
  INTEGER,
  LOOSE,
  OTHER,
  TAG_BITS,
  type Part,
} from './wire'

/** A part is closed at about this many words, which keeps the time to post it and to receive it short. */
const PART_SIZE = 32_768

/** Finds what changed on this thread, advances the shadows, and encodes the difference. One for each transfer. */
export class Sender {
  /** The objects that changed, with their earlier shadows. */
  readonly changed: { id: number; from: Contents }[] = []
  /** How many objects got an id. */
  created = 0
  /** Called for each reference that is encoded to an object that already has an id. */
  onReference?: (id: number, deep: boolean) => void

  /** New objects that wait to be read: an id, and whether its container is deep, for each. */
  #waiting: number[] = []
  #next = 0
  #words: number[] = []
  #floats: number[] = []
  #others: unknown[] = []
  #layouts = new Map<Layout, number>()

  constructor(readonly mirror: Mirror) {}

  /** Whether new objects still wait to be read. */
  get isBehind(): boolean {
    return this.#next < this.#waiting.length
  }

  get isEmpty(): boolean {
    return !this.#words.length
  }

  /** The id of an object. A new one is queued. */
  idOf(target: object, deep: boolean): number {
    let id = this.mirror.ids.get(target)
    if (id === undefined) {
      if (++this.created > MAX_OBJECTS) throw tooManyObjects(MAX_OBJECTS)
      id = this.mirror.add(target)
      this.#waiting.push(id, +deep)
    } else this.onReference?.(id, deep)
    return id
  }

  /** Encodes the changes of all known objects. `onFull` is called whenever there is enough for a part. */
  scan(thorough: boolean, onFull: () => void): void {
    this.mirror.scan(thorough, (id, now) => {
      this.update(id, now)
      if (this.#words.length > PART_SIZE) onFull()
    })
  }

  /** Reads and encodes new objects until there is enough for a part. */
  advance(): void {
    const { mirror } = this
    for (let size = this.#words.length; this.isBehind && size < PART_SIZE; size = this.#words.length) {
      const id = this.#waiting[this.#next++]
      const target = mirror.targets[id]!
      const contents = mirror.reader.read(target, !!this.#waiting[this.#next++])
      const { layout, values } = contents
      mirror.realm.checkSendable?.(target, contents)
      mirror.agree(id, contents)
      this.#begin(CREATE, id, layout)
      this.#value(kinds[layout.kind].seed?.(target, mirror.realm), false, true)
      this.#run(values, 0, values.length, layout)
    }
  }

  /** Encodes arguments or a result. */
  loose(values: Values): void {
    this.#words.push(LOOSE, values.length)
    for (const value of this.mirror.reader.strip([...values], false)) this.#value(value, false, false)
  }

  /** Closes the current part. */
  take(): Part {
    const part = {
      words: new Int32Array(this.#words),
      floats: new Float64Array(this.#floats),
      others: this.#others,
      layouts: [...this.#layouts.keys()],
      complete: !this.isBehind,
    }
    this.#words = []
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
    mirror.realm.checkSendable?.(mirror.targets[id]!, now, from)
    this.changed.push({ id, from })
    mirror.agree(id, now)

    this.#begin(EDIT, id, layout)
    this.#words.push(values.length)
    // A page of bytes is too big to send again for being next to a changed one.
    eachHunk(from.values, values, !!kinds[layout.kind].binary, (at, removed, start, end) => {
      this.#words.push(at, removed)
      this.#run(values, start, end, layout)
    })
    this.#words.push(END)
  }

  #begin(operation: number, id: number, layout: Layout): void {
    let index = this.#layouts.get(layout)
    if (index === undefined) this.#layouts.set(layout, (index = this.#layouts.size))
    this.#words.push(operation, id, index)
  }

  #run(values: Values, start: number, end: number, { kind, deep }: Layout): void {
    const binary = !!kinds[kind].binary
    this.#words.push(end - start)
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
    this.#words.push(word)
  }
}
