/** Sends the calls that a setup store makes to its own offloaded functions through the store. */
import type * as t from '@babel/types'
import type { Member } from '../analysis/members'
import { Reach, type SetupScope } from '../analysis/reach'
import { isAssigned, isDiscarded, writesTo } from '../analysis/writes'
import { faults } from '../faults'
import { insert, quote, type Edit } from '../output/code'
import { substitute } from '../output/reached'
import { contains, isAccess, isCall, isFunction, keyOf, startOf, unwrap, type Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { initialValueOf } from '../syntax/values'
import type { Context } from './site'

const HELPERS = '__offloadHelpers'

export function redirectCalls(
  context: Context,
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
    constants.push(`const ${constant} = (...args) => ${HELPERS}.offloaded(${quote(name)})(...args);`)
    for (const use of uses) {
      edits.push(substitute(source, use, constant))
      if (!expectsResultNow(source, setup, binding, use)) continue
      context.faults.push({ source, node: use, message: faults.notAwaited(binding.name) })
    }
  }
  return edits.length === 0 ? [] : [...takeHelpers(source, fn, constants.join('')), ...edits]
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

/** Whether a call of a function that was synchronous uses its result, or goes on to read what it writes. */
function expectsResultNow(source: Source, setup: SetupScope, action: Binding, use: Node): boolean {
  const call = source.parentOf(use)
  const value = initialValueOf(action)
  if (!isCall(call) || unwrap(call.callee) !== use || (isFunction(value) && value.async)) return false
  const parent = source.parentOf(call)!
  if (isDiscarded(source, call)) {
    const block = source.ancestorsOf(call).find(isFunction)!
    if (block === setup.fn) return false
    const inAction = [...new Reach(source, setup).addBinding(action).nodes]
    const isWritten = (state: Binding): boolean =>
      setup.state.has(state) &&
      writesTo(source, state).some((write) => inAction.some((n) => contains(n, write)))
    return source
      .referencesIn(block)
      .filter((later) => startOf(later) > parent.end! && !isAssigned(source, source.parentOf(later)!))
      .filter((later) => source.ancestorsOf(later).find(isFunction) === block)
      .flatMap((later) => source.bindingOf(later) ?? [])
      .filter((later) => later.scope === setup.fn && !isFunction(initialValueOf(later)))
      .some((later) => [...new Reach(source, setup).addBinding(later).bindings].some(isWritten))
  }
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
