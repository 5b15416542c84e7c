import type { Commit, GetterRequest } from '../../protocol/store'
import type { Receiver } from '../../replica/receiver'
import type { PageWrites } from '../sync/page-writes'
import type { Replica } from '../sync/replica'
import type { Member } from '../types'

/** The getters' part in a call. Its code loads only for a store that offloads a getter. */
export interface GetterJob {
  /** Each getter that the call may come to compute. */
  members(): Member[]
  /** What to ask of the worker, right after the page has sent its changes. */
  request(replica: Replica): GetterRequest[]
  /**
   * Takes in the results of a commit. Call what it returns just before the commit is written, saying whether that has
   * any writes, and what that returns just after, in the same batch.
   */
  receive(
    commit: Commit,
    received: Receiver,
    writes: PageWrites,
  ): Generator<void, (hasWrites: boolean) => () => void>
  /** Call it when that batch has ended. */
  afterCommit(): void
}
