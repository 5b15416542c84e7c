import { toRaw } from 'vue'
import { wakeField } from '../../reactivity/batch'
import type { Owner } from '../types'

/** A Pinia store, by its shape. A Vuex action can use one too. */
export interface PiniaStore extends Record<string, unknown> {
  $id: string
  $state: object
  $patch(write: () => void): void
  _p: { state: { value: object } }
}

export function piniaOwner(store: Pick<PiniaStore, '$id' | '$patch' | '_p'>): Owner {
  return {
    transact: (write) => store.$patch(write),
    // Each subscriber has a watcher of this field.
    announce: () => wakeField(toRaw(toRaw(store)._p.state.value), store.$id),
  }
}
