/** What Pinia is given in place of offloaded members, so that hooks, stubs and hot updates work as usual. */
import { getActivePinia, type Pinia, type StoreGeneric } from 'pinia'
import { toRaw, type App } from 'vue'
import type { AnyFunction } from '../protocol/messages'
import { isHydratingApp } from '../reactivity/rendering'
import type { GetterSource } from '../store'
import { attach, type Definition } from './attach'
import { describeMember } from './member'
import { isTesting, usesMocks } from './testing'

/** Whether the app is one that takes over a server's markup, and has not done so yet. */
function awaitsHydration(store: StoreGeneric): boolean {
  return isHydratingApp((toRaw(store)._p as Pinia & { _a?: App })._a)
}

export function offloadedAction(name: string, definition: Definition): AnyFunction {
  return function (this: StoreGeneric, ...args: unknown[]) {
    const member = describeMember(this, name, definition)
    if (process.env.NODE_ENV === 'production' || !usesMocks(this, member))
      return attach(this).engine.call(member, args)
    return Promise.resolve().then(() => Reflect.apply(member.action!, this, args))
  }
}

/** @param definition A setup function's is known only once that has run. */
export function getterSource(
  store: StoreGeneric,
  name: string,
  definition: () => Definition,
  own: Pick<GetterSource, 'version' | 'options' | 'compute' | 'refusal'>,
): GetterSource {
  return {
    ...own,
    describe: () => describeMember(store, name, definition()),
    isPlain: isTesting(store),
    awaitsHydration: () => awaitsHydration(store),
  }
}

/** An option store's getter. `sourceIn` gives its source for one store. */
export function optionGetter(
  name: string,
  definition: Definition,
): { getter: AnyFunction; sourceIn(store: StoreGeneric): GetterSource } {
  const original = definition.modules[0].getters![name] as (this: object, store: object) => unknown
  const { version, offloaded } = definition
  const sources = new WeakMap<object, GetterSource>()
  /** Pinia passes no store once that is disposed, and a plain getter would answer from its cache. */
  const lastStores = new WeakMap<Pinia, StoreGeneric>()

  function sourceIn(store: StoreGeneric): GetterSource {
    const own = { version, options: offloaded.getters.get(name)!, compute: () => original.call(store, store) }
    if (!sources.has(store))
      sources.set(
        store,
        getterSource(store, name, () => definition, own),
      )
    lastStores.set(toRaw(store)._p, store)
    return sources.get(store)!
  }

  function getter(this: StoreGeneric | undefined): unknown {
    const store = this ?? lastStores.get(getActivePinia()!)!
    const source = sourceIn(store)
    return attach(store).engine.getters.use(name, source).read(source)
  }
  return { getter, sourceIn }
}
