import type { Thread } from '../pool'
import type { Reader } from '../replica/reader'
import type { Change } from '../replica/types'
import type { Call } from './call'

/** A commit that has passed its checks. The store is still as it was. */
export interface PendingCommit {
  /** The store's raw state object. */
  state: object
  reader: Reader
  /** Lists each object that is about to change. The one for `state` covers only the keys that were sent. */
  changes(): Change[]
}

/** A step in the life of a call. A call that retries goes through those from `leased` on again. */
export type CallEvent =
  | { type: 'queued'; args: unknown[] }
  /** It has a worker, and begins to send the state. */
  | { type: 'leased'; thread: Thread }
  | { type: 'started' }
  | { type: 'progress'; value: number }
  /** The action has returned, after `ms` of its own. */
  | { type: 'ran'; ms: number }
  /** Once for each commit that changes the store, and always followed by `committed`. */
  | { type: 'committing'; commit: PendingCommit }
  | { type: 'committed' }
  | { type: 'retrying'; error: unknown }
  | { type: 'succeeded'; value: unknown }
  | { type: 'failed'; error: unknown }

/** Hears of each call of a store, but not of warm-ups. It must not throw. */
export type Observer = (call: Call, event: CallEvent) => void
