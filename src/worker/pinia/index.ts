/** The runtime for Pinia stores. */
import type { PiniaDetails } from '../../protocol/store'
import { scopeOf } from '../scope'
import { storeRuntime } from '../store/runtime'
import { piniaStandIn } from './store'

export default storeRuntime<PiniaDetails>((call, [served], details) => {
  const stores = new Map<string, Record<string, unknown>>()
  return piniaStandIn(call, details, served, scopeOf(call, stores), (store) => stores.set(details.id, store))
})
