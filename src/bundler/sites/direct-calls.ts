/** Sends the calls that a setup store makes to its own offloaded functions through the store. */
import type * as t from '@babel/types'
import type { Member } from '../analysis/members'
import type { SetupScope } from '../analysis/reach'
import { isDiscarded } from '../analysis/writes'
import { faults } from '../faults'
import { insert, quote, wrap, type Edit } from '../output/code'
import { STAND_INS, substitute } from '../output/reached'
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

const HELPERS = '__offloadHelpers'

/** @param definition The call of `defineStore`. */
export function redirectCalls(
  context: Context,
  definition: Node,
  setup: SetupScope,
  actions: Member[],
  returned: Node,
): Edit[] {
  const { source } = context
  const { fn } = setup
  const names = new Map<Binding, string>()
  for (const { name, value } of actions) {
    const binding = source.bindingOf(unwrap(value))
    if (binding?.scope === fn) names.set(binding, name!)
  }
  const isExposed = (use: Node): boolean => source.parentOf(source.parentOf(use)!) === returned
  const isInline = (use: Node): boolean => actions.some(({ node }) => contains(node, use))

  const edits: Edit[] = []
  const constants: string[] = []
  for (const [binding, name] of names) {
    const uses = binding.references.filter(
      (use) => !isExposed(use) && !isInline(use) && runsOnMainThread(source, use, fn, new Set(names.keys())),
    )
    if (uses.length === 0) continue
    // One constant for all uses, so that a listener can be removed again.
    const constant = `__offloaded_${binding.name}`
    constants.push(`const ${constant} = ${STAND_INS}().direct(${HELPERS}.offloaded(${quote(name)}));`)
    edits.push(...uses.map((use) => substitute(source, use, constant)))
    checkWaiting(context, setup, binding, uses, new Set(names.keys()))
  }
  if (edits.length === 0) return []
  return [
    ...wrap(definition, `${STAND_INS}().afterSetup(`, ')'),
    ...takeHelpers(source, fn, constants.join('')),
    ...edits,
  ]
}

/** Refuses the code that counts on a function that was synchronous having finished when it returns. */
function checkWaiting(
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
function runsOnMainThread(source: Source, use: Node, fn: Node, excluded: Set<Binding>): boolean {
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

/** Gives Pinia's helpers a name in the setup function, and puts `prelude` at the top of its body. */
function takeHelpers(source: Source, fn: t.Function, prelude: string): Edit[] {
  const [param] = fn.params
  const top = startOf(fn.body) + 1
  if (param?.type === 'Identifier') return [insert(top, `const ${HELPERS} = ${param.name};${prelude}`)]
  if (param) {
    const pattern = insert(startOf(param) + 1, `offloaded: ${HELPERS}_offloaded, `)
    return [pattern, insert(top, `const ${HELPERS} = { offloaded: ${HELPERS}_offloaded };${prelude}`)]
  }
  return [insert(source.text.indexOf('(', startOf(fn)) + 1, HELPERS), insert(top, prelude)]
}
