import { calleeName, descendantsOf, isAccess, isCall, isFunction, isMember, keyOf } from '../syntax/ast'
import { parentOf, stringOf, unwrap, type Node } from '../syntax/ast'
import { bindingOf } from '../syntax/scope'
import { sourceOf } from '../syntax/source'
import { isDataMethod } from '../syntax/usage'
import type { Analysis } from './unit'

function nameOf(fn: Node): string | undefined {
  const holder = isMember(fn) || fn.type === 'FunctionDeclaration' ? fn : parentOf(fn)!
  return 'id' in holder && holder.id?.type === 'Identifier'
    ? holder.id.name
    : isMember(holder)
      ? keyOf(holder)
      : undefined
}

function calledAt({ stores }: Analysis, call: Node): string | undefined {
  if (!isCall(call)) return undefined
  const [callee, name] = [unwrap(call.callee), calleeName(call)]
  if (name === 'dispatch') return stringOf(call.arguments[0])?.split('/').at(-1)
  return isAccess(callee) && isDataMethod(name) && !stores.at(callee.object) ? undefined : name
}

/**
 * Where offloaded code calls a function, or dispatches it. This goes by names, from the offloaded actions through
 * the functions of their files and of its own.
 */
export function callsOf(analysis: Analysis, fn: Node): Node[] {
  const name = nameOf(fn)
  if (!name) return []
  const programs = new Set([fn, ...analysis.offloaded].map((each) => sourceOf(each).program))
  const named = new Map<string | undefined, Node[]>()
  for (const each of [...programs].flatMap(descendantsOf).filter(isFunction))
    if (nameOf(each)) named.set(nameOf(each), [...(named.get(nameOf(each)) ?? []), each])
  const [reached, calls] = [new Set(analysis.offloaded), new Set<Node>()]
  for (const caller of reached) {
    for (const node of caller === fn ? [] : descendantsOf(caller)) {
      const called = calledAt(analysis, node)
      for (const each of named.get(called) ?? []) reached.add(each)
      const declared = called === name && isCall(node) && bindingOf(node.callee)?.value
      if (called === name && !(declared && isFunction(declared) && declared !== fn)) calls.add(node)
    }
  }
  return [...calls]
}
