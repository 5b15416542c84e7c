/** Tells the code that runs while a module loads, or a store is set up, from the code that runs later. */
import { calleeName, contains, isCall, isFunction, type Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'

/** Methods that call their callback at once, with each element. */
export const ITERATES = /^(?:forEach|map|flatMap|filter|find|findIndex|some|every|reduce|from)$/

function runsLater(source: Source, node: Node): boolean {
  if (node.type === 'ClassProperty' || node.type === 'ClassPrivateProperty') return !node.static
  if (!isFunction(node)) return false
  const call = source.parentOf(node)
  return !isCall(call) || !(call.callee === source.outer(node) || ITERATES.test(calleeName(call) ?? ''))
}

/** The outermost function between a node and `root` that is not called on the spot. */
function deferredBy(source: Source, node: Node, root: Node): Node | undefined {
  return source.ancestorsOf(node).findLast((up) => up !== root && contains(root, up) && runsLater(source, up))
}

/** Whether a node runs as soon as `root` does. */
export const runsWith = (source: Source, node: Node, root: Node): boolean => !deferredBy(source, node, root)

/** The statement of a program or function body that holds a node. */
export function statementOf(source: Source, node: Node, scope: Node): Node {
  const body = isFunction(scope) ? scope.body : scope
  return [node, ...source.ancestorsOf(node)].find((up) => source.parentOf(up) === body) ?? node
}

/** The statements of `scope` that run a node, or nothing if it can also run after them. */
export function statementsRunning(
  source: Source,
  node: Node,
  scope: Node,
  seen = new Set<Binding>(),
): Node[] | undefined {
  // Nothing waits for an async function, so an action could run before it has finished, or after.
  const isAsync = (up: Node): boolean => up !== scope && contains(scope, up) && isFunction(up) && !!up.async
  if (source.ancestorsOf(node).some(isAsync)) return undefined
  const fn = deferredBy(source, node, scope)
  if (!fn) return [statementOf(source, node, scope)]
  const declaration = fn.type === 'FunctionDeclaration' ? fn : source.parentOf(fn)
  const binding = declaration && 'id' in declaration ? source.bindingOf(declaration.id) : undefined
  if (!binding || statementOf(source, fn, scope).type.startsWith('Export')) return undefined
  if (seen.has(binding)) return []
  seen.add(binding)
  const callers = binding.references.map((use) => {
    const call = source.parentOf(use)
    return isCall(call) && call.callee === use ? statementsRunning(source, use, scope, seen) : undefined
  })
  return callers.every((statements) => statements !== undefined) ? callers.flat() : undefined
}
