import type { Values } from './types'

export interface EntryEditor {
  /** The entry at `before` in the old list stays, and is at `after` in the new one. */
  keep(before: number, after: number): void
  remove(before: number): void
  add(after: number): void
  /** True for a new key that finds its own place in the order, as an integer key of an object does. */
  sortsItself?(key: unknown): boolean
}

/**
 * Turns one ordered collection into another. Both lists have `stride` values for each entry, the key first.
 * Collections can only append, so an entry that is out of order is removed and added again.
 */
export function editEntries(from: Values, to: Values, stride: number, editor: EntryEditor): void {
  let after = 0
  for (let before = 0; before < from.length; before += stride) {
    for (
      ;
      after < to.length && from[before] !== to[after] && editor.sortsItself?.(to[after]);
      after += stride
    ) {
      editor.add(after)
    }
    if (after < to.length && Object.is(from[before], to[after])) {
      editor.keep(before, after)
      after += stride
    } else editor.remove(before)
  }
  for (; after < to.length; after += stride) editor.add(after)
}
