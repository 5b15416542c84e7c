/**
 * What a function does after a page call that it does not await. A wait lets watchers see the action half done, so one
 * is added only on such evidence. Where this misses a changed argument, the worker warns of it.
 */
import { ancestorsOf, calleeName, contains, descendantsOf, functionAround, isCall } from '../syntax/ast'
import { isCallOrNew, isFunction, isLoop, keyOf, parentOf, type Node } from '../syntax/ast'
import { bindingOf, isRoot } from '../syntax/scope'
import { textOf } from '../syntax/source'
import { accessOn, callOf, chainFrom, isAssigned, isAwaited, ITERATES, VUEX_CALL } from '../syntax/usage'
import { callsOf } from './callers'
import { changes } from './changes'
import type { Analysis } from './unit'

/** The parts of `fn` that can run after a call: those behind it, and the rest of a loop around it. */
export function nodesAfter(call: Node, fn: Node = functionAround(call) ?? call): Node[] {
  const loop = ancestorsOf(call).findLast((up) => isLoop(up) && contains(fn, up))
  const start = loop?.start ?? call.end!
  return descendantsOf(fn).filter((node) => node.start! >= start && !contains(call, node))
}

/** Whether a name stands for a store or a ref. */
export const isState = ({ stores }: Analysis, use: Node): boolean =>
  isRoot(use) &&
  !!(
    stores.at(use) ||
    stores.at(callOf(use)) ||
    keyOf(accessOn(use)) === 'value' ||
    /^(?:(?:rootS|s)tate|(?:rootG|g)etters|context|ctx)$/.test(textOf(use)) ||
    (bindingOf(use) && stores.setUpWith(bindingOf(use)!))
  )

export const usesStateAfter = (analysis: Analysis, call: Node, fn?: Node): boolean =>
  nodesAfter(call, fn).some((use) => isState(analysis, use))

/** The names that offloaded code can use once `fn` has ended: in its callers, and in theirs. */
export function usesOutside(analysis: Analysis, fn: Node | undefined, seen = new Set<Node>()): Node[] {
  if (!fn || seen.has(fn)) return []
  seen.add(fn)
  const taker = parentOf(fn)
  const isCallback = isCall(taker) && !analysis.offloaded.has(fn)
  if (isCallback && !callOf(fn) && !ITERATES.test(calleeName(taker)) && !isAwaited(taker)) return []
  return (isCallback ? [taker] : callsOf(analysis, fn)).flatMap((call) => [
    ...nodesAfter(call).filter(isRoot),
    ...usesOutside(analysis, functionAround(call), seen),
  ])
}

/** The code that a loop, or a callback for each item, runs again after a call. None if it waits on the way. */
export function nextRound(call: Node): Node[] {
  const round = ancestorsOf(call).find((up) => isLoop(up) || isFunction(up))
  if (!round || (isFunction(round) && !ITERATES.test(calleeName(parentOf(round))))) return []
  const body = round.type === 'ForOfStatement' || round.type === 'ForInStatement' ? round.body : round
  const parts = contains(body, call) ? descendantsOf(body) : []
  return parts.some(({ type }) => type === 'AwaitExpression') ? [] : parts
}

/** Whether one of `uses` is of a key of the state that one of `writers` changes. */
export function usesWritten(analysis: Analysis, writers: Node[], uses: Node[]): boolean {
  // It is `rows` for `this.rows`, for `useOrders().rows` and for `rows.value`.
  const keyAt = (use: Node, key = keyOf(accessOn(callOf(use) ?? use))): string =>
    key === undefined || key === 'value' ? textOf(use) : key
  const isStateWrite = (use: Node): boolean => isState(analysis, use) && changes(analysis.project, use)
  const written = uses.length > 0 ? writers.flatMap(descendantsOf).filter(isStateWrite) : []
  const keys = new Set(written.map((use) => keyAt(use)))
  return keys.size > 0 && uses.some((use) => isState(analysis, use) && keys.has(keyAt(use)))
}

/** Whether a call may set the language, and the function goes on to translate. */
export const translatesAfter = (call: Node): boolean =>
  /locale|lang/i.test(textOf(call)) && nodesAfter(call).some((node) => /^\$?te?$/.test(calleeName(node)))

/** The objects that an input may hold, as their text: `this.rows` for `{ list: this.rows.slice() }`. */
function pathsIn(input: Node): string[] {
  return descendantsOf(input)
    .filter(isRoot)
    .flatMap((root) => {
      const path = chainFrom(root).findLast((_, index, chain) => !chain.slice(0, index + 1).some(callOf))
      const alias = bindingOf(root)?.value
      const isAlias = alias && alias.end! <= root.start! && !descendantsOf(alias).some(isCallOrNew)
      return [...(path ? [textOf(path)] : []), ...(isAlias && !isFunction(alias) ? pathsIn(alias) : [])]
    })
}

/** Whether the function may go on to change an object among the inputs of a call, itself or through the store's code. */
export function changesAfter({ project, stores }: Analysis, call: Node, inputs: Node[]): boolean {
  const paths = inputs.flatMap(pathsIn)
  const isWithin = (node: Node): boolean => paths.includes(textOf(node)) && !isAssigned(node)
  function changesAt(use: Node): boolean {
    const [binding, chain] = [bindingOf(use), chainFrom(use)]
    const isAction = isCall(chain[2]) && !!stores.at(use)
    const isOfStore = isCall(chain[1]) && isFunction(binding?.value) && !!stores.setUpWith(binding)
    if (isAction || isOfStore || VUEX_CALL.test(calleeName(chain.at(-1)))) return true
    const isPart = chain.some(isWithin) || (!!binding?.value && descendantsOf(binding.value).some(isWithin))
    return isPart && !isAssigned(use) && changes(project, use)
  }
  return paths.length > 0 && nodesAfter(call).some((node) => isRoot(node) && changesAt(node))
}
