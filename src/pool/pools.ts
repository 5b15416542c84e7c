/** The pools that exist. It is apart from the code that makes one, which a store loads only after the first paint. */
import type { Rule } from './options'
import type { OwnedScheduler } from './scheduler'

/** The inside of each pool, by its public face. The default pool has this map for its key. */
export const schedulers = new WeakMap<object, OwnedScheduler>()

/** Accepts what `createPool` returned. */
export const POOL: Rule = [(value) => schedulers.has(value as object), 'a pool from createPool()']
