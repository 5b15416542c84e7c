/** Builds the `this` of a Pinia store's actions and getters. */
import { siblingNotAwaited } from '../../errors/page-calls'
import { notInWorker, notPicked, notState, unknownName } from '../../errors/store'
import type { Scope, ServedStore } from '../../protocol/bundled'
import { dataKey, storeKey, type PiniaDetails } from '../../protocol/store'
import { Copier } from '../../replica/copy'
import { atOnce } from '../../replica/steps'
import { isObject } from '../../replica/values'
import { plainWriter } from '../../replica/writer'
import type { Call } from '../store/call'
import { promiseFor } from '../store/promises'
import { mergeInto } from './patch'

type Fields = Record<string, unknown>
type Method = (this: object, ...args: unknown[]) => unknown

export interface PiniaStandIn {
  store: Fields
  act(name: string, args: unknown[]): unknown
  read(name: string): unknown
}

/** Answers for the names that the stand-in does not have. As its prototype, it slows no other access. */
function fallback({ faults }: Call, members: string[], unpicked: readonly string[]): object {
  return new Proxy(
    {},
    {
      get(plain, key: string) {
        if (unpicked.includes(key)) faults.raise(notPicked(key))
        return members.includes(key) ? faults.raise(notInWorker(`this.${key}`)) : Reflect.get(plain, key)
      },
      set: (_plain, key: string) =>
        faults.raise(unpicked.includes(key) ? notPicked(key) : notState(String(key))),
      has: (plain, key: string) => members.includes(key) || key in plain,
    },
  )
}

/** Gives what the store's `state()` returned on the page, and a copy of that each further time. */
function freshStates({ replica, options }: Call): () => unknown {
  let [next] = options.lists[1]
  return () => {
    const { mirror, detached } = replica
    const isInState = (id?: number): boolean => id !== undefined && !detached.has(id)
    const copier = new Copier(
      (target) => (isInState(mirror.ids.get(target)) ? undefined : mirror.reader.read(target, false)),
      mirror.realm,
    )
    const state = next
    replica.realm.unseen(() => {
      next = copier.copy(state)
      atOnce(copier.finish(plainWriter))
    })
    return state
  }
}

/** An offloaded action gives a promise. Where nothing could call `then`, the value itself suits `await` as well. */
function asOnPage(call: Call, name: string, result: unknown): unknown {
  const { chained = [] } = call.options.request.action ?? {}
  if (result instanceof Promise || (chained !== true && !chained.includes(name))) return result
  const refuse = (): never => call.faults.raise(siblingNotAwaited(name))
  let isAwaited = false
  // No trap sees a promise being tested or compared, which would not go as for the value.
  if (!isObject(result) && result !== undefined) call.atEnd(() => isAwaited || refuse())
  return promiseFor(Promise.resolve(result), () => (isAwaited = true), refuse)
}

/** @param onMade Is given the stand-in before the store's functions are made, since those may ask for it. */
export function piniaStandIn(
  call: Call,
  details: PiniaDetails,
  served: ServedStore,
  scope: Scope,
  onMade: (store: Fields) => void,
): PiniaStandIn {
  const { state } = call
  const { id, sent } = details
  const store = Object.create(fallback(call, details.members, sent ? [] : state.unpicked)) as Fields
  function define(key: string, get: () => unknown, set?: (value: never) => void, on = store): void {
    set ??= () => call.faults.raise(notState(key))
    Object.defineProperty(on, key, { get, set, enumerable: true, configurable: true })
  }
  function defineState(on: Fields): Fields {
    for (const key of sent ?? Object.keys(state.root).filter((each) => details.members.includes(each))) {
      const inRoot = sent ? storeKey(id, key) : key
      define(
        key,
        () => (call.pageCalls.noteRead(inRoot), state.get(inRoot)),
        (value) => state.set(inRoot, value),
        on,
      )
    }
    return on
  }
  function $state(): Fields {
    if (sent) return Object.preventExtensions(defineState({}))
    // After `pinia.state.value` was replaced, `$state` is no longer what the store shows.
    if (Object.hasOwn(state.root, dataKey('$state'))) return state.get(dataKey('$state')) as Fields
    return state.view.cache.running ? (state.view.noting(state.whole) as Fields) : state.whole
  }
  const assign = (next: unknown): void => void Object.assign($state(), next)
  const $patch = (patch: Fields | ((state: Fields) => void)): void =>
    typeof patch === 'function' ? void patch($state()) : mergeInto(state.view, $state(), patch)

  defineState(store)
  define('$id', () => id)
  define('$task', () => call.$task)
  define('$patch', () => $patch)
  define('$state', $state, assign)
  if (!sent && call.options.lists[1]?.length) {
    const fresh = freshStates(call)
    define('$reset', () => () => assign(fresh()))
  }
  onMade(store)

  const { actions = {}, getters = {} } = served.setup?.(store, scope) ?? served
  for (const [key, getter] of Object.entries(getters)) {
    const compute = (): unknown => call.withArguments(key, (getter as Method).call(store, store))
    define(key, () => state.view.cache.read(compute, compute))
  }
  for (const [key, action] of Object.entries(actions)) {
    const sibling: Method = (...args) => {
      // It runs at once and a throw is passed on at once, so that it cannot fail unnoticed.
      const result = call.track((action as Method).apply(store, args))
      return details.offloaded.includes(key) ? asOnPage(call, key, result) : result
    }
    define(key, () => sibling)
  }
  for (const action of details.onPage.filter((name) => !sent || !Object.hasOwn(actions, name))) {
    const pageCall: Method = (...args) => call.pageCalls.make({ action, store: sent && id }, args)
    define(action, () => pageCall)
  }

  function own(group: object, what: string, name: string): void {
    if (!Object.hasOwn(group, name))
      call.faults.raise(unknownName('The worker module', what, name, Object.keys(group)))
  }
  return {
    store,
    act: (name, args) => (own(actions, 'action', name), (actions[name] as Method).apply(store, args)),
    read: (name) => (own(getters, 'getter', name), store[name]),
  }
}
