import { setActivePinia, type Pinia, type StoreGeneric } from 'pinia'
import { isRef, reactive, toRaw } from 'vue'
import { IN_CONTEXT, type Uses } from '../protocol/bundled'
import type { PiniaDetails } from '../protocol/store'
import { fieldOfRef, lastValueOf } from '../reactivity/refs'
import { piniaOwner, type Member } from '../store'
import type { Definition } from './attach'

type Fields = Record<string, unknown>

/** Whether the store's property is another thing than its `$state` has, as after `pinia.state.value` was replaced. */
function isDetached(property: unknown, held: unknown, state: object): boolean {
  if (!isRef(property) || toRaw(property) === toRaw(held) || 'effect' in property) return false
  // A hot update leaves refs to refs, which still lead to the same value.
  const [owner, key] = (fieldOfRef(property) ?? []) as [Fields?, string?]
  return !owner || (toRaw(owner) !== state && !(isRef(held) && toRaw(owner)[key!] === held))
}

/** @param store The `this` of the call. Devtools group a `$patch` under its action only if it is made on that. */
export function describeMember(store: StoreGeneric, name: string, definition: Definition): Member {
  const { offloaded, modules, state, runtime } = definition
  const raw = toRaw(store) as Fields
  const rawState = (): Fields => toRaw(store.$state)
  // A setup store holds each `reactive()` twice: in its state, and as a property. Actions use the property.
  const isHeldTwice = (key: string): boolean => Object.hasOwn(raw, key) && !isRef(raw[key])
  function uses(): Uses | undefined {
    const listed = definition.uses?.call(store, name)
    const hasDetached = Object.entries(rawState()).some(([key, held]) =>
      isDetached(raw[key], held, rawState()),
    )
    return hasDetached
      ? { ...listed, data: { ...listed?.data, $state: { get: () => store.$state } } }
      : listed
  }
  return {
    ...piniaOwner(store as StoreGeneric & { _p: Pinia }),
    store: store.$id,
    name,
    options: offloaded.actions.get(name) ?? offloaded.getters.get(name)!,
    runtime,
    modules,
    scope: '',
    action: modules[0].actions?.[name],
    onPage: offloaded.onPage,
    state: () => store.$state,
    read(key, held) {
      const isProperty = isHeldTwice(key)
        ? !isRef(held) && typeof raw[key] !== 'function'
        : isDetached(raw[key], held, rawState())
      return isProperty ? raw[key] : held
    },
    wrote(key, value) {
      if (isHeldTwice(key)) reactive(raw)[key] = value
    },
    details: (): PiniaDetails => ({
      id: store.$id,
      members: Object.getOwnPropertyNames(raw),
      offloaded: [...offloaded.actions.keys()],
      onPage: offloaded.onPage,
    }),
    uses,
    inContext(steps) {
      const pinia = store._p as Pinia & { _a?: { [IN_CONTEXT]?: Member['inContext'] } }
      setActivePinia(pinia)
      return pinia._a?.[IN_CONTEXT] ? pinia._a[IN_CONTEXT](steps) : steps()
    },
    callOnPage: (action, args) => store[action](...args),
    freshState: state,
    lastValue: (getter) => lastValueOf(raw[getter]),
  }
}
