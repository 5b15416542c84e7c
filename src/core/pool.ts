import {
  checkOptions,
  createScheduler,
  poolRules,
  registerPool,
  schedulerOf,
  type PoolOptions,
} from '../pool'
import type { Pool } from './types'

/** Makes a pool with its own workers and queue. Workers start on demand. */
export function createPool(options?: PoolOptions): Pool {
  checkOptions('createPool', options, poolRules())
  const scheduler = createScheduler(options)
  const pool: Pool = Object.freeze({ stats: scheduler.stats, terminate: scheduler.terminate })
  registerPool(pool, scheduler)
  return pool
}

/** Changes the given settings of the default pool, at any time. `undefined` restores a setting's default. */
export function configure(options: PoolOptions): void {
  checkOptions('configure', options, poolRules())
  schedulerOf().configure(options)
}
