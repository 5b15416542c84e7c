import type { StoreGeneric } from 'pinia'
import { invalidValue } from '../errors/pool'
import { warmUpMembers } from '../store'
import { attachmentOf } from './attach'
import { describeMember } from './member'

/** Starts a worker and sends it the store's state, so that the first call is as quick as later ones. */
export async function warmUp(store: { $id: string; $offload: object }): Promise<void> {
  const { engine, definition } = attachmentOf(Object(store)) ?? {}
  if (!engine || !definition)
    throw invalidValue('warmUp', 'the argument', "a store from pinia-offload's defineStore", store)
  const { actions, getters } = definition.offloaded
  const names = [...actions.keys(), ...getters.keys()]
  await warmUpMembers(
    engine,
    names.map((name) => describeMember(store as unknown as StoreGeneric, name, definition)),
  )
}
