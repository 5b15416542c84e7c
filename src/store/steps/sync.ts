/** The steps that take the page's side to the worker. */
import type { Commit, Resume, StoreCall } from '../../protocol/store'
import type { Sender } from '../../replica/sender'
import type { Values } from '../../replica/types'
import { describeAction, listsOfAction } from '../actions/request'
import type { Attempt } from '../attempt'
import { codeFor } from '../sync/code'
import { send } from '../sync/send'

/** Brings the replica up to date, and returns the message that starts the run. */
export async function sync({
  call,
  replica,
  run,
  slices,
  writes,
  getters,
  immer,
}: Attempt): Promise<Omit<StoreCall, 'parts'>> {
  const { member, args } = call
  replica.announce(member)
  for (const each of [member, ...getters.members()]) replica.root.scope.add(each.uses())
  const lists = args && ((sender: Sender) => slices.run(listsOfAction(call, replica, run.signal, sender)))
  await send(writes, slices, { isFinal: true, lists })

  const action = args && { ...describeAction(call, replica), immer }
  if (action?.transaction === false) call.keepWrites()
  return {
    replica: replica.id,
    modules: codeFor(replica.thread, member),
    unpicked: [...replica.root.unpicked.keys()],
    details: member.details(),
    stores: replica.root.scope.stores,
    action,
    getters: getters.request(replica),
  }
}

/** Answers a checkpoint. If the action only goes on to wait for the page, the call gives up its seat. */
export async function resume(attempt: Attempt, { isWaiting }: Commit): Promise<void> {
  const { call, seat, replica, run, slices, writes, pageCalls, getters } = attempt
  let ended: Resume['ended'] = []
  // Taken last, so that a call which ends while the state is compared needs no checkpoint of its own.
  function lists(): Values[] {
    const [calls, results] = pageCalls.takeEnded()
    ended = calls
    return calls.length ? [results] : []
  }
  const sender = await run.unlessFailed(
    () => !run.signal.aborted && send(writes, slices, { isFinal: false, lists }),
  )
  if (sender) run.resume({ parts: replica.takeParts(), getters: getters.request(replica), ended }, sender)
  else run.resume({ parts: [], getters: [], ended: [] })

  if (isWaiting && !ended.length && !pageCalls.haveEnded) seat.stepAside()
  else if (pageCalls.haveEnded || (writes.byId.size && !call.isTransaction)) run.wake()
}
