import { Reader } from '../replica/reader'
import type { Call } from './call'
import type { GetterRound, Getters } from './getters/getters'
import { GetterResults } from './getters/results'
import { PageCalls } from './page-calls/page-calls'
import { Run } from './run'
import type { Seat } from './seat'
import { immerFor, runtimeFor } from './sync/code'
import { PageWrites } from './sync/page-writes'
import { PageRealm } from './sync/realm'
import { Replica } from './sync/replica'
import { keyOf, type Replicas } from './sync/replicas'
import { Slices } from './sync/slices'

/** What an attempt needs of its store. */
export interface AttemptStore {
  replicas: Replicas
  getters: Getters
}

/** All that the steps of one try of a call work with. A call makes several tries if it retries. */
export interface Attempt {
  call: Call
  seat: Seat
  replica: Replica
  run: Run
  slices: Slices
  writes: PageWrites
  pageCalls: PageCalls
  getters: GetterResults
  /** Immer, for `draft: true`. */
  immer: string | true | undefined
  close(): void
}

/** Loads what the call's worker needs, and takes a replica in it. */
export async function startAttempt(
  call: Call,
  seat: Seat,
  store: AttemptStore,
  round?: GetterRound,
): Promise<Attempt> {
  const { member } = call
  const { replicas } = store
  const { thread } = seat.lease
  const runtime = await runtimeFor(thread, member)
  const immer = member.options.draft ? await immerFor(thread, member) : undefined
  call.signal.throwIfAborted()
  call.tell({ type: 'leased', thread, isCold: !replicas.find(thread, member) })

  const reader = (replicas.reader ??= new Reader(new PageRealm()))
  const onClose = (closed: Replica): unknown => replicas.all.delete(closed)
  const create = (): Replica =>
    new Replica(keyOf(thread, member), thread, runtime, member.modules, reader, onClose)
  const replica = replicas.take(thread, member, create)
  const run = new Run(call, seat.lease, replica)
  const slices = new Slices(call.cost)
  // A plain action sees the page's edits after each `await`. One that waits for the page gets them with the result.
  const writes = new PageWrites(
    replica,
    member,
    () => void (call.isTransaction || seat.isAside || run.wake()),
  )
  const pageCalls = new PageCalls(member, replica, () => run.wake())
  const getters = new GetterResults(call, store.getters, round)

  function close(): void {
    run.close()
    writes.stop()
    slices.close()
    replica.endCall(run.isOver)
    replicas.putBack(replica)
  }
  return { call, seat, replica, run, slices, writes, pageCalls, getters, immer, close }
}
