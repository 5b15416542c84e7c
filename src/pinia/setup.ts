import type { Pinia, StoreGeneric } from 'pinia'
import type { Ref } from 'vue'
import { watchMembers } from '../devtools'
import { needsPlugin } from '../errors/getters'
import type { Bundled } from '../protocol/bundled'
import type { AnyFunction } from '../protocol/messages'
import { isComputed, replaceGetter } from '../reactivity/refs'
import { idleTask, parseOffload, type GetterSource, type OffloadGetterOptions } from '../store'
import { attach, type Definition, type Origin } from './attach'
import { getterSource, offloadedAction } from './members'
import type { SetupHelpers } from './types'

export type Setup = (helpers: SetupHelpers) => Record<string, unknown>

export interface SetupStore {
  id: string
  origin: Origin
  offload: Record<string, unknown>
  bundled: Bundled | undefined
  /** Is told what each run of the setup function has made, since that makes new functions for each store. */
  onDefined(definition: Definition, sources: Map<string, GetterSource>): void
}

/** A setup function that returns our members in the place of the offloaded ones. */
export function wrapSetup(setup: Setup, { id, origin, offload, bundled, onDefined }: SetupStore): Setup {
  const { version } = origin
  return (helpers) => {
    // Not `getActivePinia`, which warns on a server. In a hot update `this` is a passing copy of the store.
    const pinia = helpers.action(function (this: StoreGeneric) {
      return this._p
    } as () => Pinia)() as Pinia & { _s: Map<string, StoreGeneric> }
    const store = pinia._s.get(id)!
    const originals = new Map<unknown, AnyFunction>()
    const sources = new Map<string, GetterSource>()
    const offloaded = { actions: new Map(), getters: new Map(), onPage: [] }
    const definition: Definition = { ...origin, offloaded, modules: [{ key: id }], uses: bundled?.uses }

    function getter(name: string, original: Ref): Ref {
      const options = (offload[name] === true ? {} : offload[name]) as OffloadGetterOptions | undefined
      if (typeof options !== 'object' || !isComputed(original)) return original
      const refusal = !bundled && !options.pool ? needsPlugin() : undefined
      return replaceGetter(original, (compute) => {
        const source = getterSource(store, name, () => definition, { version, options, compute, refusal })
        sources.set(name, source)
        return (previous) => attach(store).engine.getters.use(name, source).read(source, previous)
      })
    }

    const members =
      setup({
        ...helpers,
        $task: idleTask(),
        action(fn, name) {
          const wrapped = helpers.action(fn, name)
          originals.set(wrapped, fn)
          return wrapped
        },
        // For the bundler plugin, so that the store's own code reaches the offloaded members too.
        ...(bundled && {
          getter,
          offloaded:
            (name: string) =>
            (...args: unknown[]) =>
              store[name](...args),
          uses: (uses: Definition['uses']) => void (definition.uses = uses),
        }),
      }) ?? {}

    const actions: Record<string, AnyFunction> = {}
    const getters: Record<string, Ref> = {}
    for (const [name, member] of Object.entries(members)) {
      if (typeof member === 'function') actions[name] = originals.get(member) ?? (member as AnyFunction)
      else if (isComputed(member)) getters[name] = member
    }
    const hide = Object.keys(members).filter((name) => !(name in actions))
    definition.offloaded = parseOffload(id, offload, { actions, getters })
    definition.modules = [{ key: id, actions, hide, bundled }]

    const replaced = { ...members }
    for (const name of definition.offloaded.actions.keys()) replaced[name] = offloadedAction(name, definition)
    for (const name of definition.offloaded.getters.keys())
      if (!sources.has(name)) replaced[name] = getter(name, getters[name])
    if (process.env.NODE_ENV !== 'production')
      watchMembers(id, replaced, 'action', definition.offloaded, !bundled)
    onDefined(definition, sources)
    return replaced
  }
}
