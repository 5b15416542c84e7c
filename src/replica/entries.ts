import type { Stretch, Values } from './types'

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
 *
 * @param kept Stretches in which `keep` would have nothing to do. They are skipped, so a few edits of a large Map are quick.
 */
export function editEntries(
  from: Values,
  to: Values,
  stride: number,
  editor: EntryEditor,
  kept: readonly Stretch[] = [],
): void {
  let after = 0
  let next = 0
  for (let before = 0; before < from.length; before += stride) {
    if (next < kept.length && kept[next].before <= before) {
      const same = kept[next++]
      const left = Math.min(same.before + same.length - before, from.length - before, to.length - after)
      // The last whole entry takes the usual way.
      const skipped = left - (left % stride) - stride
      if (skipped > 0 && after - before === same.after - same.before) {
        before += skipped
        after += skipped
      }
    }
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
