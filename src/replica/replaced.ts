import { ROOT, type Mirror } from './mirror'
import { search } from './paths'
import { atOnce } from './steps'
import type { Change } from './types'
import { isObject, sameValues } from './values'

/** Only about this many fields near the top of the state are looked at, so that the cost does not grow with it. */
const MAX_FIELDS = 2000

/** The ids of the state's top: what its records and refs lead to. Those whose fields were followed are `true`. */
export function topOf(mirror: Mirror): Map<number, boolean> {
  const top = new Map([[ROOT, false]])
  let fields = 0
  for (const id of top.keys()) {
    const { layout, values } = mirror.shadowOf(id)
    if ((layout.kind !== 'record' && layout.kind !== 'ref') || fields + values.length > MAX_FIELDS) continue
    fields += values.length
    top.set(id, true)
    for (const value of values) {
      const child = isObject(value) ? mirror.ids.get(value) : undefined
      if (child && !top.has(child)) top.set(child, false)
    }
  }
  return top
}

/**
 * An action may sort a list in place while the main thread assigns a filtered copy to its field. Writing the sort
 * to the old list would lose it without a word. So such a field counts as written by both sides: it gets a base
 * value that neither has.
 */
export function markReplaced(mirror: Mirror, top: Map<number, boolean>, changes: Change[]): Change[] {
  const { reader, targets } = mirror
  const root = targets[ROOT]!
  const near = new Map<unknown, Change | undefined>([...top.keys()].map((id) => [targets[id], undefined]))
  for (const change of changes) if (near.has(change.target)) near.set(change.target, change)

  for (const [id, isHolder] of top) {
    if (!isHolder) continue
    const [target, to] = [targets[id]!, mirror.shadowOf(id)]
    const from = near.get(target)?.from ?? to
    const now = reader.changed(target, from.layout, from.values, false)?.values
    const isReplaced = (old: unknown, index: number): boolean =>
      !!near.get(old) &&
      isObject(now![index]) &&
      now![index] !== old &&
      !atOnce(search(reader, [root], [old])).has(old)
    const values = now && from.values.map((old, index) => (isReplaced(old, index) ? {} : old))
    if (!values || sameValues(values, from.values)) continue
    changes = changes.filter((change) => change.target !== target)
    changes.push({ target, from: { ...from, values }, to })
  }
  return changes
}
