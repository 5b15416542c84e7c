/**
 * An action may write deep inside an object while the page puts another in its place, as `settings = { ...copy }`
 * does. Writing to the old one would lose the change without a word. An object that the page has merely removed
 * takes its changes with it, as it would have a moment later.
 */
import { FIELD_SIZE, bodyOf, fieldsOf } from './fields'
import { eachHunk } from './hunks'
import { kinds } from './kinds'
import { ROOT, type Mirror } from './mirror'
import { search } from './paths'
import { atOnce } from './steps'
import type { Change, Contents, Values } from './types'
import { isObject, isRef } from './values'

/** An object that the page has put in the place of one with changes in it. */
export interface Replacement {
  holder: object
  old: object
  by: object
}

type Pair = [old: object, by: object]

function pairByKey(before: Values, now: Values, stride: number): unknown[][] {
  const held = new Map<unknown, unknown>()
  for (let i = 0; i < now.length; i += stride) held.set(now[i], now[i + 1])
  const pairs = []
  for (let i = 0; i < before.length; i += stride) pairs.push([before[i + 1], held.get(before[i])])
  return pairs
}

/** An item was replaced, rather than removed, if a new object stands where it stood. */
function pairByPlace(before: Values, now: Values): unknown[][] {
  const [had, has] = [new Set(before), new Set(now)]
  const pairs: unknown[][] = []
  eachHunk(before, now, true, (at, removed, start, end) => {
    const added = now.slice(start, end).filter((item) => isObject(item) && !had.has(item))
    const gone = before.slice(at, at + removed).filter((item) => !has.has(item))
    gone.forEach((item, index) => pairs.push([item, added[index] ?? added.at(-1)]))
  })
  return pairs
}

/** The objects in `before` that have another in their place in `now`. */
function pairsOf(before: Contents, now: Contents): Pair[] {
  const { kind } = before.layout
  if (kinds[kind].binary) return []
  const bodies = [bodyOf(before), bodyOf(now)] as const
  return (kind === 'map' ? pairByKey(...bodies, 2) : pairByPlace(...bodies))
    .concat(pairByKey(fieldsOf(before), fieldsOf(now), FIELD_SIZE))
    .filter((pair): pair is Pair => pair.every(isObject) && pair[0] !== pair[1])
}

/**
 * @param holders The ids of all that leads to a changed object.
 * @param intact Objects that the page is known not to have changed.
 * @param listChanges All of the action's changes. Called only if the page has replaced something.
 */
export function findReplacements(
  mirror: Mirror,
  holders: Int32Array,
  changes: Change[],
  intact: ReadonlySet<object>,
  listChanges: () => Change[],
): Replacement[] {
  const { reader, targets, ids } = mirror
  const bases = new Map(holders.length ? changes.map(({ target, from }) => [target, from]) : [])
  const baseOf = (target: object): Contents => bases.get(target) ?? mirror.shadowOf(ids.get(target)!)

  const found: Replacement[] = []
  for (const id of holders) {
    const holder = targets[id]!
    const base = baseOf(holder)
    const now = !intact.has(holder) && reader.changed(holder, base.layout, base.values, false)
    if (now) for (const [old, by] of pairsOf(base, now)) found.push({ holder, old, by })
  }
  if (!found.length) return found

  const changed = new Set<unknown>(listChanges().map(({ target }) => target))
  const leading = new Set<unknown>(Array.from(holders, (id) => targets[id]))
  /** The changed objects under `old` that have a counterpart under `by`. */
  function endangered(replacement: Replacement): object[] {
    const waiting = new Map([[replacement.old, replacement.by]])
    for (const [old, by] of waiting) {
      if (!leading.has(old) || changed.has(old)) continue
      const [base, now] = [baseOf(old), reader.read(by, false)]
      // Without a likeness to go by, all that it holds counts as replaced.
      const isAlike = base.layout.kind === now.layout.kind && isRef(old) === isRef(by)
      const pairs = isAlike ? pairsOf(base, now) : base.values.filter(isObject).map((child) => [child, by])
      for (const [child, other] of pairs) if (!waiting.has(child)) waiting.set(child, other)
    }
    return [...waiting.keys()].filter((old) => changed.has(old))
  }

  const risks = found.map(endangered)
  const inState = atOnce(search(reader, [targets[ROOT]], risks.flat()))
  // A search that misses something has seen the whole state.
  return found.filter(
    ({ holder }, index) => risks[index].some((old) => !inState.has(old)) && inState.has(holder),
  )
}
