import { defineStore as definePiniaStore, type Pinia, type StoreGeneric } from 'pinia'
import { watchMembers } from '../devtools'
import { bundledOf } from '../protocol/bundled'
import type { AnyFunction } from '../protocol/messages'
import { entriesOf, parseOffload, preload, type GetterSource, type StoreRuntime } from '../store'
import { attach, type Definition, type Origin } from './attach'
import { offloadedAction, optionGetter } from './members'
import { wrapSetup, type Setup } from './setup'
import { watchMocks } from './testing'
import type { DefineStore } from './types'

type Functions = Record<string, AnyFunction>

interface Options {
  state?: () => object
  actions?: Functions
  getters?: Functions
  offload?: Record<string, unknown>
}

/** The code that the next store will get, and the source of each of its offloaded getters. */
interface Defined {
  definition: Definition
  sourceOf(store: StoreGeneric, getter: string): GetterSource
}

let lastVersion = 0

/** The options for Pinia, with our members in the place of the offloaded ones. */
function wrapOptions(id: string, options: Options, origin: Origin): [Options, Defined] {
  const { offload = {}, actions, getters, state = () => ({}) } = options
  const bundled = bundledOf(offload)
  const offloaded = parseOffload(id, offload, { actions, getters })
  const modules: Definition['modules'] = [{ key: id, actions, getters, bundled }]
  const definition: Definition = { ...origin, offloaded, modules, state, uses: bundled?.uses }
  const ours = new Map([...offloaded.getters.keys()].map((name) => [name, optionGetter(name, definition)]))
  const wrapped = { ...options, actions: { ...actions }, getters: { ...getters } }
  for (const name of offloaded.actions.keys()) wrapped.actions[name] = offloadedAction(name, definition)
  for (const [name, { getter }] of ours) wrapped.getters[name] = getter
  if (process.env.NODE_ENV !== 'production') {
    watchMembers(id, wrapped.actions, 'action', offloaded)
    watchMembers(id, wrapped.getters, 'getter', offloaded)
  }
  return [wrapped, { definition, sourceOf: (store, name) => ours.get(name)!.sourceIn(store) }]
}

/** Notes which code a store now has, and gives each offloaded member its status. */
function define(store: StoreGeneric, { definition, sourceOf }: Defined): void {
  const attachment = attach(store)
  const { engine, statuses } = attachment
  const { actions, getters } = definition.offloaded
  attachment.definition = definition
  for (const name of engine.getters.all.keys()) if (!getters.has(name)) engine.getters.remove(name)
  for (const name of actions.keys()) statuses[name] = engine.status(name)
  for (const name of getters.keys()) statuses[name] = engine.getters.use(name, sourceOf(store, name)).status
  if (process.env.NODE_ENV !== 'production') watchMocks(store)
  if (actions.size || getters.size) preload(definition.modules[0].bundled ? undefined : definition.runtime)
}

/** Makes a `defineStore` whose stores get their worker's code from `runtime`. */
export const definer = (runtime: StoreRuntime): DefineStore =>
  ((id: string, optionsOrSetup: Options | Setup, setupOptions?: Options) => {
    const origin = { version: ++lastVersion, runtime }
    let latest: Defined | undefined
    let usePiniaStore: { (pinia?: Pinia | null, hot?: StoreGeneric): StoreGeneric; _pinia?: Pinia }

    if (typeof optionsOrSetup === 'function') {
      const { offload = {} } = setupOptions ?? {}
      entriesOf(id, offload)
      const setup = wrapSetup(optionsOrSetup, {
        id,
        origin,
        offload,
        bundled: bundledOf(offload),
        onDefined: (definition, sources) =>
          (latest = { definition, sourceOf: (_store, name) => sources.get(name)! }),
      })
      usePiniaStore = definePiniaStore(id, setup as () => object, setupOptions as object) as never
    } else {
      const [options, defined] = wrapOptions(id, optionsOrSetup ?? {}, origin)
      latest = defined
      usePiniaStore = definePiniaStore(id, options as object) as never
    }

    function useStore(pinia?: Pinia | null, hot?: StoreGeneric): StoreGeneric {
      const store = usePiniaStore(pinia, hot)
      if (latest && (hot || !attach(store).definition)) define(store, latest)
      return store
    }

    // `acceptHMRUpdate` and the `map` helpers read these.
    return Object.defineProperty(Object.assign(useStore, { $id: id }), '_pinia', {
      get: () => usePiniaStore._pinia,
    })
  }) as unknown as DefineStore
