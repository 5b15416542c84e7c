import { toRaw } from 'vue'
import { watchMembers } from '../devtools'
import { invalidValue } from '../errors/pool'
import { isMutation } from '../errors/store'
import type { AnyFunction } from '../protocol/messages'
import { entriesOf, idleTask, parseOffload, preload } from '../store'
import { isStore, keyOf, listModules } from './internals'
import type { Handler, ModuleNode, RawAction, RawModule, Store } from './internals'
import { Offloader, runtime } from './offloader'
import { markOf } from './scope'
import { noteStore, storeOf, watchStores } from './stores'
import type { OffloadedModule, OffloadModule, VuexOffloadGetterOptions, VuexOffloadOptions } from './types'
import { getterWrappers, originalGetter, originalOf, wrappers } from './wrappers'

const offloaders = new WeakMap<Store, Offloader>()

/** What Vuex is given in place of an action, so that `dispatch`, subscribers and helpers work as usual. */
function wrapAction(
  action: RawAction,
  options: VuexOffloadOptions | undefined,
  isOnPage: boolean,
): RawAction {
  const original = originalOf(action)
  // Left for Vuex to report.
  if (typeof original !== 'function') return action
  const wrapper: Handler = function (context, payload) {
    // A context that has a `$task` is a running action's. So it is in a worker that imports this module.
    if (context.$task) return original.call(this, context, payload)
    if (options) return attach(this, '`this`').call(wrapper, context, payload)
    return original.call(this, { ...context, $task: idleTask() }, payload)
  }
  wrappers.set(wrapper, { original, options, isOnPage })
  return typeof action === 'function' ? wrapper : { ...action, handler: wrapper }
}

let lastVersion = 0

/** What Vuex is given in place of an offloaded getter. It makes a computed of that, as of any other. */
function wrapGetter(getter: AnyFunction, options?: VuexOffloadGetterOptions): AnyFunction {
  const original = originalGetter(getter)
  if (!options || typeof original !== 'function') return original
  watchStores()
  function wrapper(
    ...args: [state: unknown, getters: object, rootState: object, rootGetters: object]
  ): unknown {
    // There is none in a worker that imports this module.
    const store = storeOf(args[2], args[3])
    const plain = (): unknown => Reflect.apply(original, undefined, args)
    return store ? attach(store, 'the store').read(wrapper, args[0], args[1], plain) : plain()
  }
  getterWrappers.set(wrapper, { original, options, version: ++lastVersion })
  return wrapper
}

/** A copy of a module and of those in it, with their actions and offloaded getters wrapped. */
function wrapModule(module: RawModule, path: string[]): RawModule {
  const where = path.length ? keyOf(path) : 'withOffload'
  if (Object(module) !== module) throw invalidValue(where, 'the module', 'an object', module)
  const { actions, getters, mutations, modules, offload = {} } = module
  const rules = { root: [(value: unknown) => value === !!value, 'true or false'] as const }
  const has = (group: object | undefined, name: string): boolean => Object.hasOwn(group ?? {}, name)
  for (const [name] of entriesOf(where, offload, rules)) {
    if (has(mutations, name) && !has(actions, name) && !has(getters, name)) throw isMutation(where, name)
  }
  const offloaded = parseOffload(where, offload, { actions, getters }, rules)
  const copy: RawModule = Object.setPrototypeOf({ ...module }, Object.getPrototypeOf(module))
  if (actions)
    define(copy, 'actions', actions, (action, name) =>
      wrapAction(action, offloaded.actions.get(name), offloaded.onPage.includes(name)),
    )
  if (getters)
    define(copy, 'getters', getters, (getter, name) => wrapGetter(getter, offloaded.getters.get(name)))
  if (process.env.NODE_ENV !== 'production')
    watchMembers(path.length ? `vuex.${where}` : 'vuex', copy.getters, 'getter', offloaded)
  if (modules) define(copy, 'modules', modules, (child, name) => wrapModule(child, [...path, name]))
  return copy
}

/** Defined rather than assigned, since a module that is a class instance may have a getter of that name. */
function define<Member>(
  module: RawModule,
  group: string,
  members: Record<string, Member>,
  map: (member: Member, name: string) => Member,
): void {
  const value = Object.fromEntries(Object.entries(members).map(([name, member]) => [name, map(member, name)]))
  Object.defineProperty(module, group, { value, enumerable: true, writable: true, configurable: true })
}

/** Wraps a hot update. A module that brings no `offload` keeps the one it has. */
function wrapUpdate(update: RawModule, node: ModuleNode, path: string[], apply: (() => void)[]): RawModule {
  const raw = node._rawModule
  const { actions = raw.actions ?? {}, getters = raw.getters ?? {}, modules = {} } = update
  let { offload } = update
  if (!offload && (update.actions || update.getters || update.mutations)) {
    // Without the bundler plugin's mark, whose worker has the old code.
    offload = Object.fromEntries(
      Object.entries(raw.offload ?? {}).filter(([name]) => name in actions || name in getters),
    )
  }
  if (offload) apply.push(() => (raw.offload = offload))
  const wrapped = offload
    ? wrapModule({ ...update, actions, getters, offload, modules: {} }, path)
    : { ...update }
  define(wrapped, 'modules', modules, (child, name) =>
    node._children[name] ? wrapUpdate(child, node._children[name], [...path, name], apply) : child,
  )
  return wrapped
}

/**
 * The offloader of a store. Vuex has no hook for changes to its modules, so the first use wraps those methods.
 *
 * @param what How an error refers to `given`.
 */
export function attach(given: unknown, what: string, where = 'An offloaded action'): Offloader {
  if (!isStore(given)) throw invalidValue(where, what, 'a Vuex 4 store', given)
  const store = toRaw(given)
  const known = offloaders.get(store)
  if (known) return known

  const offloader = new Offloader(store)
  offloaders.set(store, offloader)
  noteStore(store)
  offloader.refresh()
  preload(listModules(store._modules.root).some(markOf) ? undefined : runtime)
  const { registerModule, unregisterModule, hotUpdate } = store
  store.registerModule = (path, module, options) => {
    registerModule.call(store, path, wrapModule(module, [path].flat() as string[]), options)
    offloader.refresh()
  }
  store.unregisterModule = (path) => {
    unregisterModule.call(store, path)
    offloader.refresh()
  }
  store.hotUpdate = (update) => {
    // Vuex does not copy `offload`. That waits until the whole update has passed its checks.
    const apply: (() => void)[] = []
    const wrapped = wrapUpdate(update, store._modules.root, [], apply)
    for (const step of apply) step()
    hotUpdate.call(store, wrapped)
    offloader.refresh()
  }
  return offloader
}

/**
 * Adds the `offload` option to the options of a Vuex store, or to a module, and to each module in it. The actions
 * and getters named there run in a worker. What it is given stays unchanged.
 *
 * @example
 * const store = createStore(withOffload({ state, mutations, actions, offload: { reprice: true } }))
 * await store.dispatch('reprice', 1.2)
 */
export function withOffload<
  State,
  ActionName extends string = never,
  Children = unknown,
  GetterName extends string = never,
  Values = unknown,
>(module: OffloadModule<State, ActionName, Children, GetterName, Values>): OffloadedModule<State> {
  if (isStore(module) || typeof module === 'function')
    throw invalidValue('withOffload', 'the argument', 'the options for createStore, or a module', module)
  const wrapped = wrapModule(module as RawModule, [])
  // First, since another plugin may register modules. Vuex ignores the plugins of a module.
  wrapped.plugins = [(store) => attach(store, 'the store'), ...(wrapped.plugins ?? [])]
  return wrapped as OffloadedModule<State>
}
