/** What the code that the bundler plugin writes reaches outside its own store. */
import type { Scope } from '../../protocol/bundled'
import { dataKey } from '../../protocol/store'
import { piniaStandIn } from '../pinia/store'
import type { Call } from '../store/call'
import { WorkerRef } from '../store/ref'

type Fields = Record<string, unknown>
type Accessors = { get(previous: unknown): unknown; set?(value: unknown): void }

/** @param stores The stand-ins for Pinia stores by id, so that each store has one however many names it has. */
export function scopeOf(call: Call, stores = new Map<string, Fields>()): Scope {
  const { state, replica } = call
  function refOf(value: unknown, isShallow: boolean): { value: unknown } {
    const ref = replica.realm.createRef('ref', isShallow)
    replica.realm.unseen(() => (ref.value = value))
    return ref
  }

  const scope: Scope = {
    data: new Proxy({} as Fields, {
      // Not through the root's proxy, which would unwrap a ref.
      get(_data, name: string) {
        if (Object.hasOwn(call.options.request.stores, name)) return scope.store(name)
        call.pageCalls.noteRead(dataKey(name))
        return state.data(dataKey(name))
      },
      set(_data, name: string, value) {
        state.reportIfLate()
        state.root[dataKey(name)] = value
        return true
      },
    }),
    page: (name, ...args) => call.pageCalls.make({ function: name }, args),
    async returned(result, isKept, ifLent) {
      // Waiting commits, which a transaction has ruled out.
      const isNeedless = ifLent && (call.options.request.action?.transaction || !call.pageCalls.lends(result))
      return isNeedless ? [result] : call.pageCalls.returned(result, isKept)
    },
    store(name, served = {}) {
      const details = call.options.request.stores[name]
      const onMade = (store: Fields): unknown => stores.set(details.id, store)
      return stores.get(details.id) ?? piniaStandIn(call, details, served, scope, onMade).store
    },
    computed(source, previous) {
      const { get, set } = (typeof source === 'function' ? { get: source } : source) as Accessors
      const ref = {
        __v_isRef: true,
        get value() {
          return state.view.cache.read(ref, get, previous)
        },
        set value(value: unknown) {
          set?.(value)
        },
      }
      return ref
    },
    ref: (value) => refOf(value, false),
    shallowRef: (value) => refOf(value, true),
    // A ref of the state is only a view on the store, and says nothing of who has read it.
    triggerRef: (ref) => (ref instanceof WorkerRef ? state.view.cache.wrote(ref) : state.view.cache.forget()),
    reactive: (value) => state.view.of(value),
    track: (result) => call.track(result),
  }
  return scope
}
