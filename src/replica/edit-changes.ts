/** Turns field edits into changes of the general form. Only the page needs that, to merge them and to report them. */
import { INDEX_BITS, INDEX_MASK, type FieldEdits } from './edits'
import type { Change } from './types'
import { sameValue } from './values'

function changeOf({ mirror, places, olds }: FieldEdits, start: number, end: number): Change {
  const id = places[start] >> INDEX_BITS
  const to = mirror.shadowOf(id)
  const values = to.values.slice()
  for (let i = start; i < end; i++) values[places[i] & INDEX_MASK] = olds[i]
  return { target: mirror.targets[id]!, from: { layout: to.layout, values }, to }
}

export function changesOf(edits: FieldEdits, most = Infinity): Change[] {
  const { places } = edits
  const changes: Change[] = []
  for (let start = 0, end = 0; start < places.length && changes.length < most; start = end) {
    while (end < places.length && places[end] >> INDEX_BITS === places[start] >> INDEX_BITS) end++
    changes.push(changeOf(edits, start, end))
  }
  return changes
}

/**
 * Takes out the edits that cannot simply be written: those of a record whose id is flagged in `special`, that
 * is locked, or where the field no longer holds the old value.
 */
export function extractChanges(edits: FieldEdits, special: Uint8Array): Change[] {
  const { places, olds } = edits
  const { targets, layouts } = edits.mirror
  const changes: Change[] = []
  let kept = 0
  for (let start = 0, end = 0; start < places.length; start = end) {
    const id = places[start] >> INDEX_BITS
    const target = targets[id] as Record<string, unknown>
    const keys = layouts[id]!.keys!
    let isPlain = !special[id] && Object.isExtensible(target)
    for (; end < places.length && places[end] >> INDEX_BITS === id; end++) {
      const key = keys[places[end] & INDEX_MASK]
      isPlain &&= sameValue(target[key], olds[end]) && (olds[end] !== undefined || key in target)
    }
    if (!isPlain) changes.push(changeOf(edits, start, end))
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

/** Whether every edited record passes `test`. */
export const everyEdited = ({ mirror, places }: FieldEdits, test: (target: object) => boolean): boolean =>
  places.every((place) => test(mirror.targets[place >> INDEX_BITS]!))
