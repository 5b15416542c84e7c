import { calleeName, descendantsOf, isAccess, isCall, isFunction, isMember, keyOf } from '../syntax/ast'
import { parentOf, stringOf, unwrap, type Node } from '../syntax/ast'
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
  const functions = [...programs].flatMap(descendantsOf).filter(isFunction)
  const [reached, calls] = [new Set(analysis.offloaded), new Set<Node>()]
  for (const caller of reached) {
    const nodes = caller === fn ? [] : descendantsOf(caller)
    const called = new Set(nodes.flatMap((node) => calledAt(analysis, node) || []))
    for (const each of functions) if (called.has(nameOf(each)!)) reached.add(each)
    for (const node of nodes) if (calledAt(analysis, node) === name) calls.add(node)
  }
  return [...calls]
}
