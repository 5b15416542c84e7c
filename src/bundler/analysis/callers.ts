import {
  calleeName,
  descendantsOf,
  isCall,
  isMember,
  keyOf,
  parentOf,
  stringOf,
  type Node,
} from '../syntax/ast'
import type { Analysis } from './unit'

function nameOf(fn: Node): string | undefined {
  const holder = isMember(fn) || fn.type === 'FunctionDeclaration' ? fn : parentOf(fn)!
  return 'id' in holder && holder.id?.type === 'Identifier'
    ? holder.id.name
    : isMember(holder)
      ? keyOf(holder)
      : undefined
}

/** Where the offloaded actions call a function, or dispatch it, going by its name. */
export function callsInActions({ offloaded }: Analysis, fn: Node): Node[] {
  const name = nameOf(fn)
  const calledAt = (call: Node): string | undefined =>
    isCall(call) && calleeName(call) === 'dispatch'
      ? stringOf(call.arguments[0])?.split('/').at(-1)
      : calleeName(call)
  const others = [...offloaded].filter((action) => action !== fn)
  return name ? others.flatMap(descendantsOf).filter((node) => calledAt(node) === name) : []
}
