import { create } from './create'
import { run } from './run'

export { OffloadError, type OffloadErrorCode } from '../errors/offload-error'
export type { PoolOptions, PoolStats } from '../pool'
export { connect } from './connect'
export { configure, createPool } from './pool'
export { stream } from './stream'
export type { Action, ActionWorker, Connection, Pool, RunOptions, SharedOptions } from './types'
export { create, run }

/** The shape of simple-web-worker's default export. */
export default { run, create }
