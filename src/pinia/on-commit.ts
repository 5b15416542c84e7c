import { invalidValue } from '../errors/pool'
import { listenToCommits, type CommitPatches } from '../patches'
import { attachmentOf } from './attach'

/**
 * Calls `listener` right after each commit of an offloaded action, with the change as Immer patches whose paths
 * start at `store.$state`. Patches are computed only while there is a listener.
 *
 * @returns A function that stops listening. Inside a component or an effect scope, so does the end of that.
 * @example
 * const stop = onCommit(store, ({ action, patches, inversePatches }) => history.push(inversePatches))
 */
export function onCommit(
  store: { $id: string; $offload: object },
  listener: (commit: CommitPatches) => void,
): () => void {
  const engine = attachmentOf(Object(store))?.engine
  if (!engine) throw invalidValue('onCommit', 'the store', "a store from pinia-offload's defineStore", store)
  return listenToCommits(engine, listener)
}
