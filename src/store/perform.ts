/** The path of a call. Actions, getters and page calls all take it. */
import { OffloadError } from '../errors/offload-error'
import { startAttempt, type Attempt, type AttemptStore } from './attempt'
import type { Call } from './call'
import type { GetterRound } from './getters/getters'
import type { Seat } from './seat'
import { commit, merge, settle } from './steps/land'
import { lookAhead } from './steps/look-ahead'
import { resume, sync } from './steps/sync'

const RETRIES = 3

/** Sync, run, merge, commit. An action that waits for the page, or commits early, goes round more than once. */
async function runOnce(attempt: Attempt): Promise<void> {
  const { call, seat, replica, run, slices, getters, writes } = attempt

  // Sync. It goes on even if the call is cancelled: the next call would only have to repeat it.
  const request = await sync(attempt)
  call.signal.throwIfAborted()

  // Run, up to the worker's next commit.
  run.start(request)
  while (!run.isOver) {
    while (await run.hasParts()) await slices.run(replica.decode())
    const sent = await run.nextCommit()
    await seat.stepBack(run.stopped)
    // Even a commit that is not written must be decoded, to keep the mirror in step.
    const received = await slices.run(replica.receive(sent.parts))
    const results = await slices.run(getters.receive(sent, received, writes))
    const findings = await slices.run(lookAhead(attempt, sent, received))
    await slices.pauseBefore(received.changes.length + received.edits.size + sent.dropped.length)

    // Merge and commit, with no pause between them.
    const landed = await run.unlessFailed(() =>
      slices.atOnce(
        () => call.mayWrite && commit(attempt, merge(attempt, sent, received, findings()), results),
      ),
    )
    getters.beforeRelease(replica, sent.released)
    if (landed) await run.unlessFailed(() => settle(attempt, landed))
    await slices.run(replica.mirror.release(sent.released))

    // The worker waits for the page's own edits, and for the results of its page calls.
    if (!run.isOver) await resume(attempt, sent)
  }
}

/** Resolves when the worker is free again. Throws what the call fails with. */
export async function perform(
  call: Call,
  seat: Seat,
  store: AttemptStore,
  round?: GetterRound,
): Promise<void> {
  for (let retries = 0; ; retries++) {
    const attempt = await startAttempt(call, seat, store, round)
    await attempt.run.unlessFailed(() => runOnce(attempt))
    attempt.close()
    if (!attempt.run.failure) return

    const { error } = attempt.run.failure
    const isConflict = error instanceof OffloadError && error.code === 'CONFLICT'
    if (!isConflict || call.member.options.conflict !== 'retry' || call.hasEffects || retries === RETRIES)
      throw error
    call.tell({ type: 'retrying', error })
    // A run that met a conflict at a checkpoint and did not stop has cost its worker.
    await seat.take()
  }
}
