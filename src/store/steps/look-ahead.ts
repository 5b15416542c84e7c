/**
 * A merge must see the state of one moment, so it cannot pause. What Vue observes is compared before it, in slices,
 * since a write that comes after that is noticed.
 */
import type { Commit } from '../../protocol/store'
import { canNoticeWrites } from '../../reactivity/writes'
import { canChange, LONG } from '../../replica/mirror'
import type { Receiver } from '../../replica/receiver'
import type { Findings } from '../../replica/reconcile'
import type { Contents } from '../../replica/types'
import type { Attempt } from '../attempt'

/** The objects that a commit takes out of the state, but for the rows that the page has left alone. */
function* findSuspects({ mirror, created }: Receiver, dropped: Int32Array): Generator<void, number[]> {
  // Nothing can have touched the objects that the commit has only just built.
  const isNew = new Uint8Array(created.length && mirror.targets.length)
  for (const id of created) isNew[id] = 1
  const suspects: number[] = []
  const rows: number[] = []
  for (let i = 0; i < dropped.length; i++) {
    if (i % 4096 === 4095) yield
    if (isNew[dropped[i]]) continue
    const layout = mirror.layouts[dropped[i]]!
    if (layout.deep && layout.keys && canNoticeWrites()) rows.push(dropped[i])
    else if (canChange(layout)) suspects.push(dropped[i])
  }
  yield* mirror.scan(false, { changed: (id) => suspects.push(id) }, rows)
  return suspects
}

/** The long containers that hold a change or have one, and that the page has left alone. */
function* findIntact({ mirror, changes }: Receiver, holders: Int32Array): Generator<void, object[]> {
  const bases = new Map<object, Contents>()
  for (const id of holders)
    if (mirror.shadows[id]!.length > LONG) bases.set(mirror.targets[id]!, mirror.shadowOf(id))
  for (const { target, from } of changes) {
    // A list is written by index, so not even a raw write may come between its comparison and the commit.
    if (from.values.length > LONG && !Array.isArray(target)) bases.set(target, from)
    else bases.delete(target)
  }
  const intact: object[] = []
  for (const [target, base] of bases) {
    if (base.layout.deep && !(yield* mirror.reader.changedInSteps(target, base, false))) intact.push(target)
  }
  return intact
}

/** Call what it returns in the same task as the merge. */
export function* lookAhead(
  { writes }: Attempt,
  { dropped, holders }: Commit,
  received: Receiver,
): Generator<void, () => Findings> {
  const suspects = yield* findSuspects(received, dropped)
  const { count } = writes
  const intact = canNoticeWrites() ? yield* findIntact(received, holders) : []
  return () => ({
    suspects: writes.byId.size ? [...suspects, ...dropped.filter((id) => writes.byId.has(id))] : suspects,
    // Any write may announce one through `toRaw`, and none tells of freezing.
    intact: new Set(writes.count === count ? intact.filter(Object.isExtensible) : []),
  })
}
