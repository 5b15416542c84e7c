/**
 * The page's guesses about an action, from the text of its function and of those that it names. A wrong guess costs
 * time or gives an error, and never a wrong state:
 *
 * - Proxies are for speed with getters. An action that reads one unforeseen has it computed again on each read, and
 *   gets proxies from its next call on.
 * - An action that makes a page call unforeseen stops being a transaction at that call.
 * - `$reset` and `then` on a sibling's result, if unforeseen, throw.
 */
import type { AnyFunction } from '../../protocol/messages'
import type { Member } from '../types'

/** What an action's text shows. */
export interface NamesUsed {
  /** The words that can be members of the store. */
  names: Set<string>
  /** All of the text. */
  text: string
}

const WORD = /[\w$]+/g
const THIS = /\bthis\b(?:\s*\??\.\s*([\w$]+))?/g

const known = new WeakMap<object, WeakMap<AnyFunction, NamesUsed>>()

/** Where `this` is only ever followed by a name, those are all. Vuex's members are named in strings. */
function namesIn(text: string, isVuex: boolean): string[] {
  const members = Array.from(text.matchAll(THIS), ([, name]) => name)
  return isVuex || members.includes(undefined!) ? (text.match(WORD) ?? []) : members
}

export function namesUsedBy({ action, modules, runtime, onPage }: Member): NamesUsed {
  const byAction = known.get(modules) ?? known.set(modules, new WeakMap()).get(modules)!
  if (byAction.has(action!)) return byAction.get(action!)!
  const functions = new Set([action!])
  const used: NamesUsed = { names: new Set(), text: '' }
  const members = modules.flatMap(({ actions, mutations }) =>
    [actions, mutations].flatMap((group) => Object.entries(group ?? {})),
  )
  for (const fn of functions) {
    const text = Function.prototype.toString.call(fn)
    used.text += text
    for (const name of namesIn(text, runtime.name === 'vuex')) used.names.add(name)
    for (const [name, other] of members)
      if (used.names.has(name) && !onPage.includes(name) && typeof other === 'function') functions.add(other)
  }
  byAction.set(action!, used)
  return used
}

/** `$patch` with anything but a function written in place. Only proxies tell which objects it must merge. */
const PATCHES_AN_OBJECT = /\$patch\((?!\s*(?:function\b|\(?[\w$\s]*\)?\s*=>))/

export interface Guesses {
  isReactive: boolean
  callsPage: boolean
  resets: boolean
  chainsPromises: boolean
}

/** @param customRefs The state keys that lead to a custom ref, whose reads after a write must be checked. */
export function guess(member: Member, customRefs: (string | undefined)[]): Guesses {
  const { names, text } = namesUsedBy(member)
  const isVuex = member.runtime.name === 'vuex'
  const getters = member.modules.flatMap((module) => Object.keys(module.getters ?? {}))
  const readsGetter = isVuex
    ? getters.length > 0 && /getters/i.test(text)
    : getters.some((name) => names.has(name))
  return {
    isReactive:
      readsGetter || PATCHES_AN_OBJECT.test(text) || customRefs.some((key) => !key || names.has(key)),
    callsPage: member.onPage.some((type) => names.has(type.split('/').at(-1)!)),
    resets: text.includes('$reset'),
    chainsPromises: /\.(then|catch|finally)\b/.test(text),
  }
}
