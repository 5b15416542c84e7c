import { droppedEdit, lockedMeanwhile, writtenByBoth } from '../errors/state'
import { changesOf, extractChanges } from './edit-changes'
import { bodyOf, FIELD_SIZE, fieldsOf } from './fields'
import { merge } from './merge'
import { canChange, ROOT, type Mirror } from './mirror'
import { pathOf, search } from './paths'
import type { Receiver } from './receiver'
import { findReplacements, type Replacement } from './replaced'
import { atOnce } from './steps'
import type { Change, Contents } from './types'
import { sameValues } from './values'

/** Who wins a field that both threads wrote. With `undefined` it is a `CONFLICT`. */
export type Winner = 'worker' | 'main' | undefined

/** What is known of the page's edits before a merge, which cannot pause to find it out. */
export interface Findings {
  /** The ids of the dropped objects that the page may have edited. */
  suspects: number[]
  /** Long containers that it has not. */
  intact: ReadonlySet<object>
}

/** The keys that are hidden, read-only or permanent, with their flags. */
function specialFields(contents: Contents): unknown[] {
  const fields = fieldsOf(contents)
  return fields.filter((_value, i) => i % FIELD_SIZE !== 1 && fields[i - (i % FIELD_SIZE) + 2])
}

/** Whether the main thread froze, sealed or transferred the object, so that a write could throw half-way. */
function isNewlyLocked(base: Contents, now: Contents): boolean {
  if (now.layout.kind === 'buffer') return now.values.length !== base.values.length
  return now.layout.lock > base.layout.lock || !sameValues(specialFields(base), specialFields(now))
}

/**
 * Fits a worker's changes to what the main thread has done since the call began, or throws `CONFLICT`. It writes
 * nothing, so a commit is checked whole before any of it lands.
 *
 * `dropped` has the ids of the objects that the changes take out of the state, and `holders` those of all that leads
 * to a changed object.
 *
 * @returns The changes to write, each starting from what its object holds now. What is left in `edits` can be
 * written as it is.
 */
export function reconcile(
  received: Receiver,
  { dropped, holders }: { dropped: Int32Array; holders: Int32Array },
  winner: Winner,
  findings: Findings,
): Change[] {
  const { mirror, edits } = received
  let { changes } = received
  if (!changes.length && !edits.size) return changes
  const replacements =
    winner === 'main'
      ? []
      : findReplacements(mirror, holders, changes, findings.intact, () => changes.concat(changesOf(edits)))
  if (replacements.length && !winner) {
    throw writtenByBoth(pathOf(mirror.reader, { '': mirror.targets[ROOT] }, replacements[0].by))
  }
  if (edits.size) {
    const special = new Uint8Array(mirror.targets.length)
    for (const id of dropped) special[id] = 1
    for (const { holder } of replacements) special[mirror.ids.get(holder)!] = 1
    changes = changes.concat(extractChanges(edits, special))
  }
  const merged = mergeAll(mirror, changes, winner, dropped, findings)
  return replacements.length ? putBack(mirror, merged, replacements) : merged
}

/** Adds the changes that undo the page's replacements. */
function putBack(mirror: Mirror, changes: Change[], replacements: Replacement[]): Change[] {
  const byTarget = new Map(changes.map((change) => [change.target, change]))
  const olds = new Map<unknown, object>(replacements.map(({ old, by }) => [by, old]))
  for (const target of new Set(replacements.map(({ holder }) => holder))) {
    const shadow = mirror.shadowOf(mirror.ids.get(target)!)
    const now = mirror.reader.reread(target, shadow) ?? shadow
    const { from, to } = byTarget.get(target) ?? { from: now, to: now }
    byTarget.set(target, {
      target,
      from,
      to: { ...to, values: to.values.map((held) => olds.get(held) ?? held) },
    })
  }
  return [...byTarget.values()]
}

/** The same for changes in the general form. */
export function mergeAll(
  mirror: Mirror,
  changes: Change[],
  winner: Winner,
  dropped: Iterable<number> = [],
  { suspects, intact }: Findings = { suspects: [], intact: new Set() },
): Change[] {
  const { reader } = mirror
  const root = mirror.targets[ROOT]
  const where = (target: object, step?: string): string => pathOf(reader, { '': root }, target, step)

  const edited = new Map<object, Contents>()
  for (const { target, from } of changes) {
    const now = !intact.has(target) && reader.changed(target, from.layout, from.values, false)
    if (now) edited.set(target, now)
  }

  const pinned = new Set<unknown>()
  const holdersOfPinned = new Set<unknown>()
  const endangered = winner === 'worker' ? [] : editedAmong(mirror, suspects, changes, edited)
  if (endangered.length) {
    const holders = atOnce(search(reader, [root], endangered))
    const droppedIds = new Set<number | undefined>(dropped)
    // One that has no holder was taken out of the state by the main thread as well.
    for (const target of endangered.filter((object) => holders.has(object))) {
      if (!winner) throw droppedEdit(where(target))
      for (let kept: object | undefined = target; kept; kept = holders.get(kept)) {
        if (!droppedIds.has(mirror.ids.get(kept))) continue
        pinned.add(kept)
        holdersOfPinned.add(holders.get(kept))
      }
    }
  }
  if (!edited.size && !pinned.size) return changes

  return changes.flatMap((change) => {
    const { target, from, to } = change
    const now = edited.get(target) ?? (holdersOfPinned.has(target) ? from : undefined)
    if (!now) return change
    if (isNewlyLocked(from, now)) {
      if (winner === 'main') return []
      throw lockedMeanwhile(where(target))
    }
    const workerWins = (step: string): boolean => {
      if (!winner) throw writtenByBoth(where(target, step))
      return winner === 'worker'
    }
    const merged = merge(target, from, now, to, { workerWins, pinned })
    return isSame(now, merged) ? [] : { target, from: now, to: merged }
  })
}

function isSame(a: Contents, b: Contents): boolean {
  return (
    a.layout.lock === b.layout.lock &&
    a.layout.raw === b.layout.raw &&
    a.layout.type === b.layout.type &&
    sameValues(bodyOf(a), bodyOf(b)) &&
    sameValues(fieldsOf(a), fieldsOf(b))
  )
}

/** The objects among `ids` that the main thread has edited. */
function editedAmong(
  mirror: Mirror,
  ids: Iterable<number>,
  changes: Change[],
  edited: Map<object, Contents>,
): object[] {
  let changedByWorker: Set<object> | undefined
  const found: object[] = []
  for (const id of ids) {
    const target = mirror.targets[id]!
    const layout = mirror.layouts[id]!
    const shadow = mirror.shadows[id]!
    if (edited.size && edited.has(target)) found.push(target)
    else if (
      mirror.reader.changedFields(target, layout, shadow, false) &&
      canChange(layout) &&
      mirror.reader.changed(target, layout, shadow, false)
    ) {
      // The shadow of an object that the worker changed is already ahead of it.
      changedByWorker ??= new Set(changes.map((change) => change.target))
      if (!changedByWorker.has(target)) found.push(target)
    }
  }
  return found
}
