/**
 * The format in which changes cross. Ids and numbers go in typed arrays, which are moved rather than copied, so a
 * sorted list of 100,000 rows is 400 kB that the page never has to parse.
 */
import { HOLE, type Layout } from './types'

/** One message of a transfer. `words` is a list of operations, each starting with its code, an id and a layout. */
export interface Part {
  words: Int32Array<ArrayBuffer>
  floats: Float64Array<ArrayBuffer>
  /** Strings, BigInts, seeds and pages of bytes. */
  others: unknown[]
  layouts: Layout[]
  /** Every id used so far has been sent, so the objects can be built. */
  complete: boolean
  /** Set if the part holds only the next piece of the string at this index of `others` in the next whole part. */
  pieceOf?: number
}

/** A new object. Then: its seed, a count, and that many values, which may run on into the next part. */
export const CREATE = 0
/** A changed object. Then: its new length; for each hunk its start, how many values it had, a count and that many values; and `END`. */
export const EDIT = 1
export const END = -1
/** A list of values outside the state, such as arguments. It has no id or layout, only a count and the values. */
export const LIST = 2
/** New primitives in a plain record. It has no layout. Then: a bit for each changed field, and their values. */
export const FIELDS = 3

/** A value is one word: a tag in the low bits, and above them an id, a small integer or an index in `CONSTANTS`. */
export const TAG_BITS = 3
export const TAG_MASK = 7
export const ID = 0
export const INTEGER = 1
export const FLOAT = 2
export const OTHER = 3
export const CONSTANT = 4

export const CONSTANTS: unknown[] = [undefined, null, false, true, HOLE]

/** Posting a string copies it, so one longer than this goes in pieces. */
const PIECE = 262_144

/** The messages for a part: the pieces of its long strings, and then the rest. */
export function* inPieces(part: Part): Generator<Part> {
  for (let pieceOf = 0; pieceOf < part.others.length; pieceOf++) {
    const text = part.others[pieceOf]
    if (typeof text !== 'string' || text.length <= PIECE) continue
    part.others[pieceOf] = ''
    for (let start = 0; start < text.length; start += PIECE) {
      const others = [text.slice(start, start + PIECE)]
      yield {
        words: new Int32Array(),
        floats: new Float64Array(),
        others,
        layouts: [],
        complete: false,
        pieceOf,
      }
    }
  }
  yield part
}

export function transferOf(part: Part): ArrayBuffer[] {
  return [part.words.buffer, part.floats.buffer]
}

/** The index of the first field in the mask of a `FIELDS`. */
export const lowestBit = (mask: number): number => 31 - Math.clz32(mask & -mask)
