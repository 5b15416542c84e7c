import type { PoolOptions } from './options'
import type { Timer } from './signals'
import type { WorkerKind } from './spawn'
import type { OwnedThread } from './thread'
import type { LeaseRequest } from './types'

/** A scheduler's record of one worker. */
export interface Member {
  readonly thread: OwnedThread
  readonly kind: WorkerKind
  readonly dedicated: boolean
  /** Its leases, among them those of calls that wait for the page. */
  leases: number
  /** How many of them count as running. */
  busy: number
  /** When it last became busy or free. */
  since: number
  /** The total time of its finished leases. */
  busyMs: number
  /** The number of its latest lease, counted over the whole pool. */
  turn: number
  idleTimer?: Timer
}

/**
 * Picks the worker for a lease.
 *
 * @param free The free workers of the right kind.
 * @param room Whether another worker may start.
 * @returns `undefined` to start one.
 */
export function choose(
  free: readonly Member[],
  room: boolean,
  prefer: LeaseRequest['prefer'],
  balance: PoolOptions['balance'],
): Member | undefined {
  const load = balance === 'round-robin' ? 'turn' : 'busyMs'
  const best = (members: readonly Member[]): Member | undefined =>
    members.reduce((a, b) => (b[load] < a[load] ? b : a), members[0])

  const preferred = prefer && best(free.filter(({ thread }) => prefer(thread)))
  if (preferred) return preferred
  if (room && load === 'turn') return undefined
  // A long call on a worker that holds a replica would make that store send its state to another.
  return best(free.filter(({ thread }) => !thread.replicas)) ?? (room && !prefer ? undefined : best(free))
}
