import { poolTerminated } from '../errors/pool'
import type { PoolOptions } from './options'
import { retire, sizeOf, type OwnedScheduler } from './scheduler'

/** A pool's load at one moment. */
export interface PoolStats {
  /** How many calls may run at once. */
  size: number
  /** Live workers, dedicated ones included. */
  workers: number
  /** Workers that run a call, or are starting for one. */
  busy: number
  /** Workers that are free. */
  idle: number
  /** Calls that wait for their turn. */
  queued: number
}

/** Counts a pool's workers and calls. */
export function statsOf({ options, members, waiting }: OwnedScheduler): PoolStats {
  const busy = [...members].filter((member) => member.busy).length
  return {
    size: sizeOf(options),
    workers: members.size,
    busy,
    idle: members.size - busy,
    queued: waiting.size,
  }
}

/** Changes the given settings, which the caller has checked. */
export function reconfigure(scheduler: OwnedScheduler, changes?: PoolOptions): void {
  Object.assign(scheduler.options, changes)
  scheduler.refresh()
}

/** Rejects every call with an `AbortError` and ends every worker. Later calls start new ones. */
export function terminate(scheduler: OwnedScheduler): void {
  const reason = poolTerminated()
  for (const waiter of scheduler.waiting) waiter.reject(reason)
  for (const member of [...scheduler.members]) retire(member)
  scheduler.refresh()
}
