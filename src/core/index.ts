export { OffloadError, type OffloadErrorCode } from '../errors/offload-error'
export type { PoolOptions, PoolStats } from '../pool'
export { configure, createPool } from './pool'
export type * from './types'
