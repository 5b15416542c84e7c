import { defineStore as definePiniaStore, type Pinia, type StoreGeneric } from 'pinia'
import { bundledOf } from '../protocol/bundled'
import type { AnyFunction } from '../protocol/messages'
import { checkActionNames, parseOffload, type Module } from '../store'
import { attach, define, describeAction, type Definition } from './attach'
import type { DefineStore, SetupHelpers } from './types'

type Functions = Record<string, AnyFunction>
type Setup = (helpers: SetupHelpers) => Record<string, unknown>

interface Options {
  actions?: Functions
  getters?: Functions
  offload?: object
}

/** What Pinia is given in place of an offloaded action, so that hooks, stubs and hot updates work as usual. */
function offloadedAction(name: string, definition: Definition): AnyFunction {
  return function (this: StoreGeneric, ...args: unknown[]) {
    return attach(this).engine.call(describeAction(this, name, definition), args)
  }
}

/**
 * Pinia's `defineStore`, plus the `offload` option: the actions named in it run in a worker, and return a promise.
 *
 * @example
 * const useOrders = defineStore('orders', {
 *   state: () => ({ rows: [] }),
 *   actions: {
 *     reprice(rate) {
 *       for (const row of this.rows) row.total = row.qty * row.price * rate
 *     },
 *   },
 *   offload: { reprice: true },
 * })
 */
export const defineStore = ((id: string, optionsOrSetup: Options | Setup, setupOptions?: Options) => {
  const isSetup = typeof optionsOrSetup === 'function'
  const options = (isSetup ? setupOptions : optionsOrSetup) ?? {}
  const { offload = {} } = options
  const offloaded = parseOffload(id, offload)
  const bundled = bundledOf(offload)
  /** A setup function makes new actions for each store, so its definition is known only once it has run. */
  let latest: Definition | undefined

  /** Notes the store's code, and returns the actions that replace the offloaded ones. */
  function replace(module: Omit<Module, 'key'>): Functions {
    checkActionNames(id, offloaded.keys(), module.actions ?? {})
    const definition: Definition = (latest = { offloaded, modules: [{ ...module, key: id, bundled }] })
    return Object.fromEntries([...offloaded.keys()].map((name) => [name, offloadedAction(name, definition)]))
  }

  function setup(helpers: SetupHelpers): Record<string, unknown> {
    // Not `getActivePinia`, which warns on a server.
    const pinia = helpers.action(function (this: StoreGeneric) {
      return this._p
    } as () => Pinia)()
    const originals = new Map<unknown, AnyFunction>()
    const members = (optionsOrSetup as Setup)({
      ...helpers,
      action(fn, name) {
        const wrapped = helpers.action(fn, name)
        originals.set(wrapped, fn)
        return wrapped
      },
      // For the bundler plugin, which turns a direct call inside the store into an offloaded one.
      ...(bundled && {
        offloaded:
          (name: string) =>
          (...args: unknown[]) =>
            usePiniaStore(pinia)[name](...args),
      }),
    })
    const actions: Functions = {}
    for (const [name, member] of Object.entries(members ?? {})) {
      if (typeof member === 'function') actions[name] = originals.get(member) ?? (member as AnyFunction)
    }
    const hide = Object.keys(members ?? {}).filter((name) => !(name in actions))
    return { ...members, ...replace({ actions, hide }) }
  }

  const usePiniaStore = (
    isSetup
      ? definePiniaStore(id, setup, setupOptions as object)
      : definePiniaStore(id, {
          ...options,
          actions: { ...options.actions, ...replace({ actions: options.actions, getters: options.getters }) },
        } as object)
  ) as { (pinia?: Pinia | null, hot?: StoreGeneric): StoreGeneric; _pinia?: Pinia }

  function useStore(pinia?: Pinia | null, hot?: StoreGeneric): StoreGeneric {
    const store = usePiniaStore(pinia, hot)
    const attachment = attach(store)
    if (latest && (hot || !attachment.definition)) define(attachment, latest)
    return store
  }

  // `acceptHMRUpdate` and the `map` helpers read these.
  return Object.defineProperty(Object.assign(useStore, { $id: id }), '_pinia', {
    get: () => usePiniaStore._pinia,
  })
}) as unknown as DefineStore
