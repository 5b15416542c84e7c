import type { PoolStats } from '../pool'

/** A group of workers with one queue. */
export interface Pool {
  /** The pool's load now. */
  stats(): PoolStats
  /** Rejects every call with an `AbortError` and ends every worker. Later calls start new ones. */
  terminate(): void
}
