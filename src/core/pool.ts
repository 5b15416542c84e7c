import { tagOf } from '../protocol/cloneable'
import {
  checkOptions,
  createScheduler,
  poolRules,
  reconfigure,
  registerPool,
  schedulerOf,
  statsOf,
  terminate,
  type PoolOptions,
} from '../pool'
import { provideBase } from '../pool/base-text'
import { create } from './create'
import { run } from './run'
import { stream } from './stream'
import type { Pool } from './types'

/** Makes a pool with its own workers and queue. Workers start on demand. */
export function createPool(options?: PoolOptions): Pool {
  checkOptions('createPool', options, poolRules())
  provideBase()
  const scheduler = createScheduler({ ...options })

  /** Sets `pool` in a method's options. Options that are no object pass through, for the method to refuse. */
  const onPool = <Method>(method: Method, position: number): Method =>
    ((...args: unknown[]) => {
      const { [position]: given = {} } = args
      if (tagOf(given) === 'Object') args[position] = { ...(given as object), pool }
      return (method as (...args: unknown[]) => unknown)(...args)
    }) as Method

  // Frozen, so that Vue leaves a pool that is kept in reactive state as it is.
  const pool: Pool = Object.freeze({
    run: onPool(run, 2),
    stream: onPool(stream, 2),
    create: onPool(create, 1),
    stats: () => statsOf(scheduler),
    terminate: () => terminate(scheduler),
  })
  registerPool(pool, scheduler)
  return pool
}

/** Changes the given settings of the default pool, at any time. `undefined` restores a setting's default. */
export function configure(options: PoolOptions): void {
  checkOptions('configure', options, poolRules())
  provideBase()
  reconfigure(schedulerOf(), options)
}
