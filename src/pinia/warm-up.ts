import type { StoreGeneric } from 'pinia'
import { invalidValue } from '../errors/pool'
import { attachmentOf, describeAction } from './attach'

/** Starts a worker and sends it the store's state, so that the first call is as quick as later ones. */
export async function warmUp(store: { $id: string; $offload: object }): Promise<void> {
  const { engine, definition } = attachmentOf(Object(store)) ?? {}
  if (!engine || !definition)
    throw invalidValue('warmUp', 'the argument', "a store from pinia-offload's defineStore", store)
  const names = [...definition.offloaded.keys()]
  await engine.warmUp(names.map((name) => describeAction(store as unknown as StoreGeneric, name, definition)))
}
