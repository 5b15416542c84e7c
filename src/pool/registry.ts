import type { WorkerMode } from '../protocol/messages'
import type { Pool } from './api'
import { statsOf, type PoolStats } from './control'
import { schedulers } from './pools'
import { createScheduler, liveSchedulers, type OwnedScheduler } from './scheduler'

/** Makes `pool` the public face of `scheduler`. */
export function registerPool(pool: Pool, scheduler: OwnedScheduler): void {
  schedulers.set(pool, scheduler)
}

/** The inside of a pool that has passed the `POOL` rule, or of the default pool. */
export function schedulerOf(pool: object = schedulers): OwnedScheduler {
  return schedulers.get(pool) ?? schedulers.set(pool, createScheduler()).get(pool)!
}

/** One worker, for devtools. */
export interface WorkerReport {
  id: number
  mode: WorkerMode
  busy: boolean
  dedicated: boolean
  replicas: number
  /** The total time of its finished calls. */
  busyMs: number
}

/** One pool, for devtools. */
export interface PoolReport {
  isDefault: boolean
  stats: PoolStats
  workers: WorkerReport[]
}

/** Describes each pool that has a worker. */
export function listPools(): PoolReport[] {
  return [...liveSchedulers].map((scheduler) => ({
    isDefault: scheduler === schedulers.get(schedulers),
    stats: statsOf(scheduler),
    workers: [...scheduler.members].map(({ thread: { id, mode, replicas }, busy, dedicated, busyMs }) => ({
      id,
      mode,
      busy: busy > 0,
      dedicated,
      replicas,
      busyMs,
    })),
  }))
}
