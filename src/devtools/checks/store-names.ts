import type { AnyFunction } from '../../protocol/messages'
import type { Call, CallEvent, Member } from '../../store'
import { checkOutsideNames } from './outside-names'

/** The members that have been looked at, for each version of a store's code. */
const checked = new WeakMap<object, Set<string>>()

/** The functions of a call, and those of the store that they name. The others never come to run in a worker. */
function functionsOf({ action, name, modules, onPage }: Member): Set<AnyFunction> {
  const lastPart = (type: string): string => type.split('/').at(-1)!
  const members = modules
    .flatMap(({ actions, getters, mutations }) => [actions, getters, mutations])
    .flatMap((group) => Object.entries(group ?? {}))
    .filter(([key, fn]) => typeof fn === 'function' && !onPage.map(lastPart).includes(key))
  const named = (words: string[]): AnyFunction[] =>
    members.filter(([key]) => words.includes(key)).map(([, fn]) => fn)
  const functions = new Set(action ? [action] : named(name.split(', ').map(lastPart)))
  for (const fn of functions)
    for (const other of named(Function.prototype.toString.call(fn).match(/[\w$]+/g) ?? []))
      functions.add(other)
  return functions
}

/** Checks the outside names of what a call sends to its worker as text. */
export function checkStoreNames({ member }: Call, event: CallEvent): void {
  if (event.type !== 'leased' || event.thread.mode !== 'source') return
  const names = checked.get(member.modules) ?? checked.set(member.modules, new Set()).get(member.modules)!
  if (names.has(member.name)) return
  names.add(member.name)
  for (const fn of functionsOf(member)) checkOutsideNames(fn, `${member.store}.${member.name}`)
}
