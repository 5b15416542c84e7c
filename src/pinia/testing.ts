/** A worker has the store's own functions, and knows nothing of what a test has put in their place. */
import type { StoreGeneric } from 'pinia'
import { toRaw } from 'vue'
import { isComputed } from '../reactivity/refs'
import type { Member } from '../store'
import { namesUsedBy } from '../store/actions/guesses'

interface Mock {
  getMockImplementation?(): unknown
}

/** The getters of each testing store that have been given a value. */
const mockedGetters = new WeakMap<object, Set<string>>()

export const isTesting = (store: StoreGeneric): boolean => !!(store._p as { _testing?: boolean })._testing

/** Starts to note which getters a test assigns to. `createTestingPinia` makes each a writable computed. */
export function watchMocks(store: StoreGeneric): void {
  const raw = toRaw(store)
  if (!isTesting(store) || mockedGetters.has(raw)) return
  const mocked = new Set<string>()
  mockedGetters.set(raw, mocked)
  for (const [name, getter] of Object.entries(raw)) {
    if (!isComputed(getter)) continue
    const prototype = Object.getPrototypeOf(getter) as object
    Object.defineProperty(getter, 'value', {
      get: () => Reflect.get(prototype, 'value', getter),
      set(value) {
        mocked[value === undefined ? 'delete' : 'add'](name)
        Reflect.set(prototype, 'value', value, getter)
      },
    })
  }
}

/** Pinia marks its own wrapper of an action with symbols. A spy that calls through has that as its implementation. */
function isStub(store: StoreGeneric, action: Mock): boolean {
  if (!isTesting(store) && !action.getMockImplementation) return false
  const inner = action.getMockImplementation ? action.getMockImplementation() : action
  // Outside a testing Pinia, `spyOn` calls through until it is given an implementation.
  return inner ? !Object.getOwnPropertySymbols(inner).length : isTesting(store)
}

/** `stubPatch` and `stubReset` leave a spy with no implementation. */
function isEmptySpy(store: StoreGeneric, name: '$patch' | '$reset'): boolean {
  const spy = toRaw(store)[name] as Mock
  return isTesting(store) && !!spy.getMockImplementation && !spy.getMockImplementation()
}

/** Whether an action names a stubbed action or a mocked getter. It must then run on the page, where those are. */
export function usesMocks(store: StoreGeneric, member: Member): boolean {
  // A commit is a `$patch`.
  if (isEmptySpy(store, '$patch')) return true
  const raw = toRaw(store)
  const actions = Object.keys(member.modules[0].actions ?? {}).filter((name) => name !== member.name)
  const stubs = actions.filter(
    (name) => typeof raw[name] === 'function' && isStub(store, raw[name]) && !member.onPage.includes(name),
  )
  if (isEmptySpy(store, '$reset')) stubs.push('$reset')
  const mocks = [...stubs, ...(mockedGetters.get(raw) ?? [])]
  if (!mocks.length) return false
  const { names } = namesUsedBy(member)
  // A mocked getter can also be read through another.
  const readsGetter = Object.keys(raw).some((name) => names.has(name) && isComputed(raw[name]))
  return stubs.some((name) => names.has(name)) || (readsGetter && mocks.length > stubs.length)
}
