import type { Patch } from 'immer'
import { getCurrentScope, onScopeDispose, toRaw } from 'vue'
import { invalidValue } from '../errors/pool'
import type { Engine, Observer, PendingCommit } from '../store'
import { diff } from './diff'
import { Versions, type Version } from './versions'

/** One commit of an offloaded action, as Immer patches. */
export interface CommitPatches {
  /** The name of the action. */
  action: string
  /** Turn a plain copy of the state before the commit into the state after it. */
  patches: Patch[]
  /** Turn a plain copy of the state after the commit into the state before it. */
  inversePatches: Patch[]
}

function patchesBetween(versions: Versions, from: Version, to: Version): Patch[] {
  const patches = diff(versions, from, to)
  to.snapshot(patches.map(({ value }) => value)).forEach((copy, index) => {
    if (copy !== undefined) patches[index].value = copy
  })
  return patches
}

/**
 * The start of a commit's patches, at a cost that follows what is shown rather than the size of the state. Their
 * values are not copied: they are objects of the store.
 */
export function firstPatches(commit: PendingCommit, most: number): Patch[] {
  const { ids, targets } = commit.mirror
  const isHolder = new Uint8Array(targets.length)
  for (const id of commit.holders) isHolder[id] = 1
  const versions = new Versions(
    { ...commit, changes: () => commit.changes(most) },
    commit.state,
    (target) => !!isHolder[ids.get(target)!],
  )
  return diff(versions, versions.before, versions.after, most)
}

/**
 * Calls `listener` right after each commit of `engine` that patches can express. Returns a function that stops it,
 * as the end of the current effect scope does too.
 *
 * @param getRoot The object that paths start from. By default it is the state that the call's action works on.
 */
export function listenToCommits(
  engine: Engine,
  listener: (commit: CommitPatches) => void,
  getRoot?: () => object,
): () => void {
  if (typeof listener !== 'function') throw invalidValue('onCommit', 'the listener', 'a function', listener)
  let pending: CommitPatches | undefined

  const observer: Observer = (call, event) => {
    try {
      if (event.type === 'committing') {
        const versions = new Versions(event.commit, getRoot ? toRaw(getRoot()) : event.commit.state)
        const { before, after } = versions
        pending = {
          action: call.member.name,
          patches: patchesBetween(versions, before, after),
          inversePatches: patchesBetween(versions, after, before),
        }
      } else if (event.type === 'committed') {
        const commit = pending
        pending = undefined
        if (commit?.patches.length) listener(commit)
      }
    } catch (error) {
      // The commit lands whatever a listener does, so the call must not fail.
      console.error(`[pinia-offload] onCommit failed for ${call.member.store}.${call.member.name}:`, error)
    }
  }

  const stop = (): void => void engine.observers.delete(observer)
  engine.observers.add(observer)
  if (getCurrentScope()) onScopeDispose(stop)
  return stop
}
