import { OffloadError } from '../../errors/offload-error'
import { startTimer } from '../../pool'
import { batch } from '../../reactivity/batch'
import { Call, type Observer } from '../call'
import type { Turns } from '../seat'
import { sharesReplica } from '../sync/replicas'
import type { Member } from '../types'
import type { Getter } from './getter'
import type { GetterRound, Getters } from './getters'

/**
 * How long getters wait for the store's running actions, in ms. Waiting saves a second replica, and an action that
 * ends in time brings them along. One that runs for long must not keep the page on old values.
 */
const PATIENCE = 300

interface Store {
  getters: Getters
  turns: Turns
  observers: Iterable<Observer>
  start(call: Call, turns: undefined, round: GetterRound): Promise<void>
}

/** The getters that one call can compute together, and the member that stands for them. */
interface Group {
  member: Member
  getters: Getter[]
}

function groupsOf(getters: Getter[]): Group[] {
  const groups: Group[] = []
  for (const getter of getters) {
    const member = getter.source.describe()
    const { timeout, classes } = member.options
    const group = groups.find(
      (each) => sharesReplica(each.member, member) && each.member.options.timeout === timeout,
    )
    if (!group) groups.push({ member, getters: [getter] })
    else {
      const { options } = group.member
      group.member.options = { ...options, classes: { ...options.classes, ...classes } }
      group.getters.push(getter)
    }
  }
  return groups
}

/** One round: has workers compute the getters that ask for it, and lands all their results together. */
export async function refresh(store: Store): Promise<void> {
  const turn = store.turns.take()
  const landings: GetterRound['landings'] = []
  try {
    if (turn.ready)
      await Promise.race([turn.ready, new Promise<void>((resolve) => startTimer(resolve, PATIENCE))])
    const offloaded = [...store.getters.all.values()].filter(({ phase }) => phase !== 'plain')
    for (const group of groupsOf(offloaded)) await compute(store, group, landings)
  } finally {
    turn.end()
    batch(() => landings.forEach((land) => land()))
  }
}

async function compute(
  store: Store,
  { member, getters }: Group,
  landings: GetterRound['landings'],
  isRetry = false,
): Promise<void> {
  const asking = getters.filter(({ isAsking }) => isAsking)
  if (!asking.length) return
  member.name = asking.map(({ source }) => source.describe().name).join(', ')
  const call = new Call(member, undefined, store.observers)
  const failure = call.promise.then(
    () => undefined,
    (error: Error) => error,
  )
  call.tell({ type: 'queued', args: [] })
  await store.start(call, undefined, { getters, landings })

  const error = await failure
  const code = error instanceof OffloadError && error.code
  // After these the getters still ask, and the next round computes them.
  if (!error || error.name === 'AbortError' || code === 'CONFLICT') return
  // The worker may have died for another call's sake.
  if (code === 'WORKER_FAILED' && !isRetry) return compute(store, { member, getters }, landings, true)
  for (const getter of asking) landings.push(() => getter.refuse(error))
}
