/** Checks that a setup store waits for the functions that offloading has made asynchronous. */
import type * as t from '@babel/types'
import type { SetupScope } from '../analysis/reach'
import { isDiscarded } from '../analysis/writes'
import { faults } from '../faults'
import {
  contains,
  endOf,
  isAccess,
  isCall,
  isFunction,
  keyOf,
  startOf,
  unwrap,
  type Node,
} from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { initialValueOf } from '../syntax/values'
import type { Context } from './site'

/** Refuses the code that counts on a function that was synchronous having finished when it returns. */
export function checkWaiting(
  { source, faults: found }: Context,
  setup: SetupScope,
  action: Binding,
  uses: Node[],
  offloaded: Set<Binding>,
): void {
  if (isAsync(action)) return
  const starters = new Map([[action, uses]])
  for (const [starter, itsUses] of starters) {
    for (const use of itsUses) {
      const call = source.parentOf(use)
      if (!isCall(call) || unwrap(call.callee) !== use) continue
      const goesOn = isDiscarded(source, call) && usesStoreAfter(source, setup, call, offloaded)
      if (starter !== action) {
        if (goesOn) found.push({ source, node: use, message: faults.startsWork(starter.name, action.name) })
      } else if (goesOn || usesResult(source, call)) {
        found.push({ source, node: use, message: faults.notAwaited(action.name) })
      }
      // The callers of a function that makes this call do not wait either.
      const block = source.ancestorsOf(call).find(isFunction)
      const caller = source.bindingsIn(setup.fn).find((each) => initialValueOf(each) === block)
      if (
        !caller ||
        isAsync(caller) ||
        starters.has(caller) ||
        source.parentOf(call)?.type === 'UnaryExpression'
      )
        continue
      starters.set(
        caller,
        caller.references.filter((each) => runsOnMainThread(source, each, setup.fn, new Set(offloaded))),
      )
    }
  }
}

function isAsync(binding: Binding): boolean {
  const value = initialValueOf(binding)
  return isFunction(value) && !!value.async
}

/** Whether the function around a call goes on to use the state, itself or through a computed or a function. */
function usesStoreAfter(source: Source, setup: SetupScope, call: Node, offloaded: Set<Binding>): boolean {
  const block = source.ancestorsOf(call).find(isFunction)!
  if (block === setup.fn) return false
  const loop = source
    .ancestorsOf(call)
    .findLast((up) => contains(block, up) && /^(?:For|While|DoWhile)/.test(up.type))
  const isLater = (use: Node): boolean =>
    !contains(call, use) &&
    (loop && contains(loop, use)
      ? contains((loop as t.Loop).body, use)
      : startOf(use) > endOf(call) && !isOtherBranch(source, call, use))
  return source
    .referencesIn(block)
    .filter((use) => isLater(use) && source.ancestorsOf(use).find(isFunction) === block)
    .flatMap((use) => source.bindingOf(use) ?? [])
    .some((binding) => usesState(source, setup, binding, new Set(offloaded)))
}

/** Whether `use` cannot run after `call`: it is in the `else`, or a `return` lies between them. */
function isOtherBranch(source: Source, call: Node, use: Node): boolean {
  return source
    .ancestorsOf(call)
    .some((up) =>
      up.type === 'IfStatement'
        ? contains(up.consequent, call) && !!up.alternate && contains(up.alternate, use)
        : up.type === 'BlockStatement' && !contains(up, use) && up.body.at(-1)?.type === 'ReturnStatement',
    )
}

function usesState(source: Source, setup: SetupScope, binding: Binding, seen: Set<Binding>): boolean {
  if (binding.scope !== setup.fn || seen.has(binding)) return false
  seen.add(binding)
  if (setup.state.has(binding)) return true
  return source.referencesIn(binding.declarations[0]).some((use) => {
    const used = source.bindingOf(use)
    return !!used && usesState(source, setup, used, seen)
  })
}

/** False inside offloaded functions, and inside helpers that only they use. */
export function runsOnMainThread(source: Source, use: Node, fn: Node, excluded: Set<Binding>): boolean {
  const holder = source
    .bindingsIn(fn)
    .find((each) => each.scope === fn && each.declarations.some((node) => contains(node, use)))
  if (!holder) return true
  if (excluded.has(holder)) return false
  if (!isFunction(initialValueOf(holder))) return true
  excluded.add(holder)
  return holder.references.some((each) => runsOnMainThread(source, each, fn, excluded))
}

/** Whether the result of a call is used as a value, and not as a promise. */
function usesResult(source: Source, call: Node): boolean {
  const parent = source.parentOf(call)!
  if (isDiscarded(source, call)) return false
  if (isAccess(parent)) return !['then', 'catch', 'finally'].includes(keyOf(parent) ?? '')
  if (parent.type === 'UnaryExpression') return parent.operator !== 'void'
  if (parent.type === 'AwaitExpression') return false
  if (source.ancestorsOf(call).some((up) => isCall(up) && source.textOf(up.callee).startsWith('Promise.'))) {
    return false
  }
  if (parent.type !== 'ReturnStatement' && parent.type !== 'ArrowFunctionExpression') {
    return !(parent.type === 'LogicalExpression' && parent.right === call && isDiscarded(source, parent))
  }
  // Handing the promise on is fine, except as the value of a computed or of an element.
  const taker = source.parentOf(source.ancestorsOf(call).find(isFunction)!)
  return (
    isCall(taker) &&
    /(?:computed|\.(?:map|flatMap|filter|reduce|some|every|find))$/.test(source.textOf(taker.callee))
  )
}
