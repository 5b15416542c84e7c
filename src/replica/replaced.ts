import { ROOT, type Mirror } from './mirror'
import { search } from './paths'
import { atOnce } from './steps'
import type { Change } from './types'
import { isObject, sameValues } from './values'

/** Only about this many fields near the top of the state are looked at, so that the cost does not grow with it. */
const MAX_FIELDS = 2000

/**
 * An action may sort a list in place while the main thread assigns a filtered copy to its field. Writing the sort
 * to the old list would lose it without a word. So such a field counts as written by both sides: it gets a base
 * value that neither has.
 */
export function markReplaced(mirror: Mirror, changes: Change[]): Change[] {
  const { reader } = mirror
  const root = mirror.targets[ROOT]!
  const holders: Change[] = []
  const near = new Map<unknown, Change | undefined>([[root, undefined]])
  let fields = 0
  for (const target of near.keys()) {
    const id = mirror.ids.get(target)
    if (id === undefined || target === mirror.state) continue
    const to = mirror.shadowOf(id)
    const { kind } = to.layout
    if ((kind !== 'record' && kind !== 'ref') || fields + to.values.length > MAX_FIELDS) continue
    fields += to.values.length
    holders.push({ target: target as object, from: to, to })
    for (const value of to.values) if (isObject(value)) near.set(value, undefined)
  }
  for (const change of changes) if (near.has(change.target)) near.set(change.target, change)

  for (const holder of holders) {
    const { target, from, to } = near.get(holder.target) ?? holder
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
