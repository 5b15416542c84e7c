/** What the code around an expression does with it, and when it runs. */
import type * as t from '@babel/types'
import { ancestorsOf, calleeName, contains, functionAround, isAccess, isCall, isCallOrNew } from './ast'
import { isFunction, keyOf, outer, parentOf, type Access, type Call, type Node } from './ast'
import { bindingOf } from './scope'
import { textOf } from './source'

/** Methods that call their callback at once, with each element. */
export const ITERATES =
  /^(?:forEach|map|flatMap|filter|find(?:Last)?(?:Index)?|some|every|reduce|from|sort|toSorted)$/
export const PROMISE_METHOD = /^(?:then|catch|finally)$/
export const VUEX_CALL = /^(?:commit|dispatch)$/
export const STORAGE = /storage|cookie/i

/** `node.key`, if that is how the node is used. */
export function accessOn(node: Node): Access | undefined {
  const parent = parentOf(node)
  return isAccess(parent) && parent.object === outer(node) ? parent : undefined
}

/** The `key` of `node.key`, or the `#key` of `node.#key`. */
export function fieldOf(node: Node): string | undefined {
  const access = accessOn(node)
  return access?.property.type === 'PrivateName' ? textOf(access.property) : keyOf(access)
}

/** `node()` or `new node()`. */
export function callOf(node?: Node): Call | t.NewExpression | undefined {
  const parent = node && parentOf(node)
  return isCallOrNew(parent) && parent.callee === outer(node!) ? parent : undefined
}

/** A name and each access and call made on it, up to a `.then`: `a`, `a.b`, `a.b()`. */
export function chainFrom(node: Node): Node[] {
  const next = accessOn(node) ?? callOf(node)
  return next && !PROMISE_METHOD.test(keyOf(next) ?? '') ? [node, ...chainFrom(next)] : [node]
}

export function isAssigned(node: Node): boolean {
  const parent = parentOf(node)
  if (!parent) return false
  if (/^(?:Assignment|For(?:In|Of))/.test(parent.type))
    return (parent as t.ForInStatement).left === outer(node)
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete'
  if (parent.type === 'ObjectProperty')
    return parent.value === outer(node) && parentOf(parent)?.type === 'ObjectPattern'
  return ['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent.type)
}

export const assignedTo = (use: Node): Node | undefined => (parentOf(use) as { right?: Node }).right

export function isCompared(node: Node): boolean {
  const parent = parentOf(node)
  return (
    parent?.type === 'SwitchCase' ||
    (/^[!=]==?$/.test((parent as t.BinaryExpression).operator) &&
      !/\b(?:null|undefined)\b/.test(textOf(parent!)))
  )
}

/** Whether the parent hands the value on as its own: the right of `&&`, or a branch of `?:`. */
function isHandedOn(node: Node): boolean {
  const parent = parentOf(node)
  if (parent?.type === 'LogicalExpression') return parent.right === outer(node)
  return parent?.type === 'ConditionalExpression' && parent.test !== outer(node)
}

/** The function that returns the node. */
export function returnerOf(node: Node): t.Function | undefined {
  const parent = parentOf(node)
  if (isHandedOn(node)) return returnerOf(parent!)
  const isBody = parent?.type === 'ArrowFunctionExpression' && parent.body === outer(node)
  return isBody || parent?.type === 'ReturnStatement' ? functionAround(node) : undefined
}

export function isDiscarded(node: Node): boolean {
  const parent = parentOf(node)
  if (parent?.type === 'ExpressionStatement') return true
  if (parent?.type === 'UnaryExpression') return parent.operator === 'void'
  if (parent?.type === 'SequenceExpression' && parent.expressions.at(-1) !== outer(node)) return true
  if (isHandedOn(node) || parent?.type === 'SequenceExpression') return isDiscarded(parent!)
  const fn = returnerOf(node)
  return !!fn && /^(?:forEach|setTimeout|queueMicrotask|finally)$/.test(calleeName(parentOf(fn)))
}

/** Whether the value is used only as a promise. */
export function isAwaited(node: Node): boolean {
  const parent = parentOf(node)
  if (parent?.type === 'AwaitExpression' || PROMISE_METHOD.test(keyOf(accessOn(node)) ?? '')) return true
  if (isHandedOn(node)) return isAwaited(parent!)
  if (parent?.type === 'ArrayExpression') return isListOfPromises(parent)
  if (parent?.type === 'VariableDeclarator') return usesOf(parent, isAwaited)
  if (isCall(parent) && calleeName(parent) === 'push' && isAccess(parent.callee))
    return !!bindingOf(parent.callee.object)?.references.some(isListOfPromises)
  const fn = returnerOf(node)
  const taker = fn && parentOf(fn)
  if (fn?.async || PROMISE_METHOD.test(calleeName(taker))) return true
  if (ITERATES.test(calleeName(taker))) return calleeName(taker) === 'map' && isListOfPromises(taker!)
  // A task for a function that is awaited, as in `await retry(() => api.get())`. One with a parameter may as well be a
  // predicate, so unless it makes a request, returning the call is not enough.
  if (!isCall(taker) || callOf(fn)) return false
  const isRequest =
    /^(?:\$?fetch|get|post|put|patch|delete|request)$/.test(calleeName(node)) && !STORAGE.test(textOf(node))
  return fn!.params.length === 0 || isRequest ? isAwaited(taker) : parentOf(taker)?.type === 'AwaitExpression'
}

function usesOf({ id }: t.VariableDeclarator, test: (use: Node) => boolean): boolean {
  const uses = bindingOf(id)?.references ?? []
  return uses.length > 0 && uses.every(test)
}

function isListOfPromises(node: Node): boolean {
  const parent = parentOf(node)
  if (parent?.type === 'VariableDeclarator') return usesOf(parent, isListOfPromises)
  const holder = parent?.type === 'SpreadElement' ? parentOf(parent) : undefined
  if (holder?.type === 'ArrayExpression') return isListOfPromises(holder)
  const joined = [parent, callOf(accessOn(node))].find((each) => calleeName(each) === 'concat')
  if (joined) return isListOfPromises(joined)
  return isCall(parent) && textOf(parent.callee).startsWith('Promise.')
}

function runsLater(node: Node): boolean {
  if (node.type === 'ClassProperty' || node.type === 'ClassPrivateProperty') return !node.static
  return isFunction(node) && !callOf(node) && !ITERATES.test(calleeName(parentOf(node)))
}

/** The outermost function between a node and `root` that is not called on the spot. */
export const deferredBy = (node: Node, root: Node): Node | undefined =>
  ancestorsOf(node).findLast((up) => up !== root && runsLater(up) && contains(root, up))

/** The statements of `scope` that run a node, or nothing if it can also run after them. */
export function statementsRunning(node: Node, scope: Node, seen = new Set<Node>()): Node[] | undefined {
  // Nothing waits for an async function, so an action could run before it has finished, or after.
  if (ancestorsOf(node).some((up) => up !== scope && isFunction(up) && up.async && contains(scope, up)))
    return
  const body = isFunction(scope) ? scope.body : scope
  const statement = [node, ...ancestorsOf(node)].find((up) => parentOf(up) === body)
  const fn = deferredBy(node, scope)
  if (!statement || !fn) return statement && [statement]
  const declaration = fn.type === 'FunctionDeclaration' ? fn : parentOf(fn)
  const binding = declaration && 'id' in declaration ? bindingOf(declaration.id) : undefined
  if (!binding || statement.type.startsWith('Export')) return undefined
  if (seen.has(fn)) return []
  seen.add(fn)
  const callers = binding.references.map((use) => callOf(use) && statementsRunning(use, scope, seen))
  return callers.every((each) => each !== undefined) ? callers.flat() : undefined
}

/** The function whose `this` a node sees, or the member of a class. */
export const ownerOfThis = (node: Node): Node | undefined =>
  ancestorsOf(node).find(
    (up) =>
      (isFunction(up) && up.type !== 'ArrowFunctionExpression') || /^(?:Class|StaticBlock)/.test(up.type),
  )

/** The class that a `this` in a static member stands for. */
export function classOfThis(node: Node): Node | undefined {
  const owner = node.type === 'ThisExpression' ? ownerOfThis(node) : undefined
  const isStatic = owner && (owner.type === 'StaticBlock' || ('static' in owner && owner.static))
  return isStatic ? parentOf(parentOf(owner)!) : undefined
}

/** The methods of arrays, strings, numbers, dates and collections. */
export const isDataMethod = (name = ''): boolean =>
  [Array, String, Number, Date, Map, Set, RegExp].some(({ prototype }) => name in prototype)
