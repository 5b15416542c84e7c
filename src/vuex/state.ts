import { toRaw } from 'vue'
import { missingState, notPlainState } from '../errors/vuex'
import type { Member, OffloadOptions } from '../store'
import { keyOf, type Store } from './internals'

type State = Record<string, unknown>

/** How the engine gets at the state of a call. */
export interface StateAccess extends Pick<Member, 'options' | 'state' | 'read' | 'wrote'> {
  /** The way from what `state` returns to the module's state. */
  base: string[]
}

function stateAt(store: Store, path: string[]): State {
  const state = path.reduce<unknown>((parent, key) => (parent as State | undefined)?.[key], store.state)
  if (!state) throw missingState(keyOf(path))
  return state as State
}

/**
 * The engine mirrors the keys of the object that it is given, not that object itself, and it knows an argument for
 * an object of the store if the keys outside `pick` lead to it. So a module's state goes in a holder, where it
 * keeps its identity and class, next to the root state, which is not picked. Only the root state, and a module of
 * which `pick` leaves something out, go key by key.
 */
export function accessTo(store: Store, path: string[], options: OffloadOptions): StateAccess {
  const key = keyOf(path)
  const { pick } = options
  const leavesOut = (keys: readonly string[]): boolean =>
    String([...keys].sort()) !== String(Object.keys(toRaw(stateAt(store, path))).sort())

  if (path.length && !(pick && leavesOut(pick))) {
    return {
      base: [key],
      options: { ...options, pick: [key] },
      state: () => ({ [key]: stateAt(store, path), '/': store.state }),
      // The state itself is replaced if it is frozen and drafted, or if it wins a conflict with `replaceState`.
      wrote: (_key, state) => (stateAt(store, path.slice(0, -1))[path.at(-1)!] = state),
    }
  }
  return {
    base: [],
    options,
    state() {
      const state = stateAt(store, path)
      if (![Object.prototype, null].includes(Object.getPrototypeOf(state))) throw notPlainState(key)
      return state
    },
    read: (name, held) => (path.length && !pick!.includes(name) ? store.state : held),
  }
}
