import { bundledOf, type Bundled } from '../protocol/bundled'
import type { Module } from '../store'
import type { Handlers } from '../protocol/vuex'
import { keyOf, typeOf, type Installed, type RawAction } from './internals'
import { originalGetter, originalOf } from './wrappers'

const GROUPS = ['actions', 'getters', 'mutations'] as const

export type Worker = Bundled['worker'] | undefined

/** The part of a store that a call takes to its worker: a module and those in it. */
export interface Scope {
  inside: Installed[]
  modules: Module[]
  handlers: Handlers
  /** What `modules` was made from. */
  sources: unknown[]
}

export const markOf = ({ node }: Installed): Bundled | undefined => bundledOf(node._rawModule.offload ?? {})

function moduleFor(installed: Installed, worker: Worker): Module {
  const { actions = {}, getters = {}, mutations } = installed.node._rawModule
  const key = keyOf(installed.path)
  const mark = markOf(installed)
  return {
    key,
    actions: Object.fromEntries(Object.entries(actions).map(([name, action]) => [name, originalOf(action)])),
    getters: Object.fromEntries(
      Object.entries(getters).map(([name, getter]) => [name, originalGetter(getter)]),
    ),
    mutations,
    // All name the action's worker. The key in another file's mark could mean a different module there.
    bundled: worker && (mark?.worker === worker ? mark : { worker, key }),
  }
}

/**
 * Lists every type under `namespace`. That takes in modules that stay behind, so that a type which they share is
 * an error rather than a commit that misses them.
 */
function handlersIn(all: Installed[], inside: Installed[], namespace: string): Handlers {
  const handlers: Handlers = { actions: new Map(), getters: new Map(), mutations: new Map() }
  for (const installed of all) {
    const module = inside.includes(installed) ? inside.indexOf(installed) : keyOf(installed.path)
    for (const group of GROUPS) {
      for (const [name, member] of Object.entries(installed.node._rawModule[group] ?? {})) {
        const type =
          group === 'actions'
            ? typeOf(member as RawAction, name, installed.namespace)
            : installed.namespace + name
        if (type.startsWith(namespace))
          handlers[group].set(type, [...(handlers[group].get(type) ?? []), [module, name]])
      }
    }
  }
  return handlers
}

/** @param before The same scope before the store's modules changed. Its replicas stay if its code is the same. */
export function scopeOf(all: Installed[], top: Installed, worker: Worker, before?: Scope): Scope {
  const inside = all.filter(({ path }) => top.path.every((key, depth) => path[depth] === key))
  const sources = inside.flatMap(({ node, node: { _rawModule: raw } }) => [
    node,
    raw.offload,
    ...GROUPS.map((group) => raw[group]),
  ])
  const isSame =
    before?.sources.length === sources.length && sources.every((each, i) => each === before.sources[i])
  return {
    inside,
    sources,
    modules: isSame ? before.modules : inside.map((installed) => moduleFor(installed, worker)),
    handlers: handlersIn(all, inside, top.namespace),
  }
}
