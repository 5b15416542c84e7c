/** Checks that a setup store waits for the functions that offloading has made asynchronous. */
import type { Stores } from '../analysis/stores'
import { faults, type Fault } from '../faults'
import {
  ancestorsOf,
  contains,
  functionAround,
  isCall,
  isFunction,
  isLoop,
  parentOf,
  type Node,
} from '../syntax/ast'
import { bindingOf, bindingsIn, referencesIn, type Binding } from '../syntax/scope'
import { textOf } from '../syntax/source'
import { callOf, isAwaited, isDiscarded, returnerOf } from '../syntax/usage'

const isAsync = ({ value }: Binding): boolean => isFunction(value) && !!value.async

/** Refuses the code that counts on a function that was synchronous having finished when it returns. */
export function checkWaiting(
  stores: Stores,
  action: Binding,
  uses: Node[],
  offloaded: Set<Binding>,
): Fault[] {
  const setup = action.scope
  const found: Fault[] = []
  const starters = new Map(isAsync(action) ? [] : [[action, uses]])
  for (const [starter, itsUses] of starters) {
    for (const node of itsUses) {
      const call = callOf(node)
      if (!call || (parentOf(call)?.type === 'UnaryExpression' && isDiscarded(call))) continue
      const goesOn = parentOf(call)?.type === 'ExpressionStatement' && usesStoreAfter(stores, call, offloaded)
      if (starter !== action && goesOn)
        found.push({ node, message: faults.startsWork(starter.name, action.name) })
      if (starter === action && (goesOn || usesResult(call)))
        found.push({ node, message: faults.notAwaited(action.name) })
      // The callers of a function that makes this call do not wait either.
      const caller = bindingsIn(setup).find(({ value }) => value === functionAround(call))
      if (!caller || isAsync(caller) || starters.has(caller)) continue
      starters.set(
        caller,
        caller.references.filter((each) => runsOnPage(each, setup, new Set(offloaded))),
      )
    }
  }
  return found
}

/** Whether the function around a call goes on to use the state, itself or through a computed or a function. */
function usesStoreAfter(stores: Stores, call: Node, offloaded: Set<Binding>): boolean {
  const block = functionAround(call)!
  const loop = ancestorsOf(call)
    .filter(isLoop)
    .findLast((up) => contains(block, up))
  const isLater = (use: Node): boolean =>
    !contains(call, use) &&
    (loop && contains(loop, use)
      ? contains(loop.body, use)
      : use.start! > call.end! && !isOtherBranch(call, use))
  const seen = new Set(offloaded)
  function usesState(use: Node): boolean {
    const binding = bindingOf(use)
    if (!binding || binding.scope !== stores.own!.setup || seen.has(binding)) return false
    return !!stores.viewOf(binding) || referencesIn(seen.add(binding) && binding.declaration).some(usesState)
  }
  const later = referencesIn(block).filter((use) => isLater(use) && functionAround(use) === block)
  return block !== stores.own!.setup && later.some(usesState)
}

/** Whether `use` cannot run after `call`: it is in the `else`, or a `return` lies between them. */
function isOtherBranch(call: Node, use: Node): boolean {
  return ancestorsOf(call).some((up) =>
    up.type === 'IfStatement'
      ? contains(up.consequent, call) && !!up.alternate && contains(up.alternate, use)
      : up.type === 'BlockStatement' && !contains(up, use) && up.body.at(-1)?.type === 'ReturnStatement',
  )
}

/** False inside offloaded functions, and inside helpers that only they use. */
export function runsOnPage(use: Node, fn: Node, excluded: Set<Binding>): boolean {
  const holder = bindingsIn(fn).find(({ scope, declaration }) => scope === fn && contains(declaration, use))
  if (holder && excluded.has(holder)) return false
  if (!isFunction(holder?.value)) return true
  excluded.add(holder)
  return holder.references.some((each) => runsOnPage(each, fn, excluded))
}

/** Whether the result of a call is used as a value, and not as a promise. */
function usesResult(call: Node): boolean {
  if (isDiscarded(call) || isAwaited(call)) return false
  // Handing the promise on is fine, except as the value of a computed or of an element.
  const fn = returnerOf(call)
  const taker = fn && parentOf(fn)
  return (
    !fn ||
    (isCall(taker) &&
      /(?:computed|\.(?:map|flatMap|filter|reduce|some|every|find))$/.test(textOf(taker.callee)))
  )
}
