/**
 * The page's guesses about an action, from the text of its function and of those that it names. A wrong guess costs
 * time or gives an error, and never a wrong state:
 *
 * - Proxies are for speed with getters. An action that reads one unforeseen has it computed again on each read, and
 *   gets proxies from its next call on.
 * - An action that makes a page call unforeseen stops being a transaction at that call.
 * - Work that an action starts unforeseen and does not await is logged if it writes too late.
 * - `$reset` and `then` on a sibling's result, if unforeseen, throw.
 */
import type { AnyFunction } from '../../protocol/messages'
import type { ActionRequest } from '../../protocol/store'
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

/** Without a leading `async`, so that any other is that of an inner function. */
const textOf = (fn: unknown): string =>
  String((fn as { handler?: unknown })?.handler ?? fn).replace(/^async\b/, '')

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
    const text = textOf(fn)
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

/** A member that is chosen at run time, or a store that is handed on. Compilers hand `this` on before a `null`. */
const PICKS_A_MEMBER =
  /\bthis\s*\[|(?<!bind|call)[(,]\s*this\s*(?:\)|,(?!\s*(?:null|void|arg)))|\bdispatch\((?!\s*['"])/

/** Text that shows that a function starts work of its own, which it may not wait for. */
const STARTS_WORK = /\b(?:async|fetch|setTimeout|setInterval|queueMicrotask)\b|\.(?:then|catch|finally)\(/

/** The names whose calls are followed by `then`. `undefined` stands for a variable, which may hold any result. */
function chainedIn(text: string): (string | undefined)[] {
  return Array.from(text.matchAll(/\s*\??\.(?:then|catch|finally)\b/g), ({ index }) => {
    let at = index
    if (text[at - 1] !== ')') return undefined
    for (let depth = 0; at && (depth += +(text[--at] === ')') - +(text[at] === '(')););
    return /[\w$]+$/.exec(text.slice(Math.max(0, at - 80), at))?.[0]
  })
}

export interface Guesses {
  isReactive: boolean
  callsPage: boolean
  resets: boolean
  startsWork: boolean
  chained: ActionRequest['chained']
}

/** @param customRefs The state keys that lead to a custom ref, whose reads after a write must be checked. */
export function guess(member: Member, customRefs: (string | undefined)[]): Guesses {
  const { names, text } = namesUsedBy(member)
  const isVuex = member.runtime.name === 'vuex'
  const isOpen = PICKS_A_MEMBER.test(text)
  const reach = isOpen
    ? text + member.modules.flatMap(({ actions }) => Object.values(actions ?? {}).map(textOf))
    : text
  const getters = member.modules.flatMap((module) => Object.keys(module.getters ?? {}))
  const mayUse = (name?: string): boolean => !name || isOpen || names.has(name)
  const readsGetter = isVuex ? getters.length > 0 && /getters/i.test(reach) : getters.some(mayUse)
  const resets = reach.includes('$reset')
  const chained = chainedIn(text)
  return {
    // A fresh state can have refs in it, which only proxies unwrap.
    isReactive: readsGetter || resets || PATCHES_AN_OBJECT.test(reach) || customRefs.some(mayUse),
    callsPage: member.onPage.some((type) => names.has(type.split('/').at(-1)!)),
    resets,
    startsWork: STARTS_WORK.test(text) || !!member.uses()?.startsWork,
    chained: chained.includes(undefined) || (chained as string[]),
  }
}
