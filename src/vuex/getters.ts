import type { AnyFunction } from '../protocol/messages'
import { isHydratingApp } from '../reactivity/rendering'
import type { Engine, GetterSource, Member } from '../store'
import type { Installed, Store } from './internals'
import { appOf } from './stores'
import type { VuexOffloadGetterOptions } from './types'
import { getterWrappers } from './wrappers'

/** One offloaded getter of one installed module. */
export interface GetterEntry {
  module: Installed
  type: string
  wrapper: AnyFunction
  source: GetterSource
  /** The path of the module whose state it needs. */
  top: string[]
}

type Describe = (entry: GetterEntry, options: VuexOffloadGetterOptions) => Member

/**
 * Lists a store's offloaded getters, and tells the engine of those that have come and gone.
 * @param before An entry stays while its module and its code do.
 */
export function listGetters(
  store: Store,
  engine: Engine,
  installed: Installed[],
  before: Map<string, GetterEntry>,
  describe: Describe,
): Map<string, GetterEntry> {
  const entries = new Map<string, GetterEntry>()
  const types = new Set<string>()
  for (const module of installed) {
    for (const [key, wrapper] of Object.entries(module.node._rawModule.getters ?? {})) {
      const type = module.namespace + key
      // Of several getters with one type, Vuex keeps the first.
      const wrapped = types.has(type) ? undefined : getterWrappers.get(wrapper)
      types.add(type)
      if (!wrapped) continue
      const old = before.get(type)
      if (old?.wrapper === wrapper && old.module.node === module.node) {
        // Vuex makes every getter anew when its modules change.
        engine.getters.all.get(type)?.outdate()
        entries.set(type, old)
        continue
      }
      const { original, options, version } = wrapped
      const compute = (): unknown => {
        const { state, getters } = module.node.context
        return Reflect.apply(original, undefined, [state, getters, store.state, store.getters])
      }
      const source = {
        version,
        options,
        compute,
        describe: () => describe(entry, options),
        awaitsHydration: () => isHydratingApp(appOf(store)),
      }
      // One that takes `rootState` needs the whole store.
      const top = (options.root ?? original.length > 2) ? [] : module.path
      const entry: GetterEntry = { module, type, wrapper, source, top }
      entries.set(type, entry)
    }
  }
  for (const [type, old] of before) {
    if ((entries.get(type)?.source.version ?? 0) <= old.source.version && entries.get(type) !== old)
      engine.getters.remove(type)
  }
  for (const [type, { source }] of entries) engine.getters.use(type, source)
  return entries
}
