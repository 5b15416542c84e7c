/** The steps that take a worker's commit to the store. */
import { nextTick } from 'vue'
import { fromWire } from '../../errors/wire'
import type { Commit } from '../../protocol/store'
import { holdOutside } from '../../reactivity/writer'
import type { Receiver } from '../../replica/receiver'
import { reconcile, type Findings } from '../../replica/reconcile'
import type { Attempt } from '../attempt'
import type { ReceivedResults } from '../getters/results'
import { ownersOf, writeCommit, type Merged } from '../sync/commit'
import type { Owner } from '../types'

/** What is left to do for a commit that has been written. */
interface Landed {
  end: Commit['end']
  /** The action's result, or the page's own error that it has thrown. */
  value: unknown
  makePageCalls(): void
  /** Resolves once watchers and subscribers have seen it. */
  flushed: Promise<void>
}

/** Fits a commit to what the page has written meanwhile, or throws `CONFLICT`. It writes nothing. */
export function merge(
  { call, replica }: Attempt,
  sent: Commit,
  received: Receiver,
  findings: Findings,
): Merged {
  const { conflict } = call.member.options
  // A cancelled action cleans up without having seen the page's edits. As in the plain code, its writes come last.
  const winner =
    conflict === 'worker' || conflict === 'main' ? conflict : call.signal.aborted ? 'worker' : undefined
  replica.root.refresh(call.member, replica.mirror)
  return { sent, received, changes: sent.isVoid ? [] : reconcile(received, sent, winner, findings) }
}

/** Writes a merged commit, with the results of getters in the same batch. */
export function commit(attempt: Attempt, merged: Merged, results: ReceivedResults): Landed {
  const { call, replica, run, writes, pageCalls, getters } = attempt
  const { sent, received, changes } = merged
  const { mirror } = replica
  const hasWrites = !sent.isVoid && changes.length + received.edits.size > 0
  const owners = hasWrites ? ownersOf(call, replica, merged) : []
  if (run.isOver) call.fixOutcome()
  if (owners.length || sent.keys.length || sent.pageCalls.length) call.noteEffect()

  const landResults = results(hasWrites)
  if (hasWrites) writes.ignore(() => writeCommit(call, replica, merged, owners, landResults))
  else landResults()
  getters.afterCommit()

  const { end } = sent
  const returned = end?.list === undefined ? undefined : received.lists[end.list][0]
  return {
    end,
    value: returned === mirror.state ? call.member.state() : holdOutside(mirror)(returned),
    makePageCalls: pageCalls.prepare(sent, received.lists),
    flushed: flush(attempt, owners),
  }
}

/** Makes a commit's page calls, and gives the caller its outcome if the action has ended. */
export async function settle(
  { call, run }: Attempt,
  { end, value, makePageCalls, flushed }: Landed,
): Promise<void> {
  await flushed
  makePageCalls()
  if (end?.hasFailed) call.fail(end.error ? fromWire(end.error) : value)
  else if (end || run.isOver) call.succeed(value)
}

/** Pinia's subscribers are deaf until the flush after a `$patch`, so they are told again if something wrote in it. */
async function flush({ writes, replica }: Attempt, owners: Owner[]): Promise<void> {
  await nextTick().catch(() => {})
  if (!owners.length || !(writes.byId.size || (writes.hasOthers && replica.root.unpicked.size))) return
  for (const owner of owners) owner.announce?.()
  await nextTick().catch(() => {})
}
