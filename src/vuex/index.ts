import { listenToCommits, type CommitPatches } from '../patches'
import { warmUpMembers, type OffloadGetterStatus, type OffloadStatus } from '../store'
import type { VuexStore } from './types'
import { attach } from './with-offload'

export type { CommitPatches } from '../patches'
export type { OffloadGetterStatus, OffloadStatus, OffloadTask } from '../store'
export type {
  OffloadContext,
  OffloadedModule,
  OffloadModule,
  VuexOffloadGetterOptions,
  VuexOffloadOptions,
} from './types'
export { withOffload } from './with-offload'

/**
 * The reactive status of an offloaded action or getter.
 *
 * @param type As for `dispatch` or `store.getters`, such as `cart/reprice`.
 */
export function offloadStatus(store: VuexStore, type: string): OffloadStatus & OffloadGetterStatus {
  return attach(store, 'the first argument', 'offloadStatus').status(type)
}

/**
 * Calls `listener` with each commit of the store's offloaded actions, as Immer patches whose paths start at the
 * root state. Returns a function that stops it, as the end of the current effect scope does too.
 */
export function onCommit(store: VuexStore, listener: (commit: CommitPatches) => void): () => void {
  const offloader = attach(store, 'the first argument', 'onCommit')
  return listenToCommits(offloader.engine, listener, () => offloader.store.state)
}

/** Starts workers and sends them the state of each offloaded action and getter, so that the first use is quick too. */
export async function warmUp(store: VuexStore): Promise<void> {
  const offloader = attach(store, 'the argument', 'warmUp')
  await warmUpMembers(offloader.engine, offloader.members())
}
