/** Finds the code that changes a variable, or the object in it. */
import {
  calleeName,
  contains,
  descendantsOf,
  isAccess,
  isCall,
  isClass,
  isFunction,
  keyOf,
  namesIn,
  unwrap,
  type Call,
  type Node,
} from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { initialValueOf, propertyOf, resolve } from '../syntax/values'

const MUTATES = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/
const GIVES_ELEMENT = /^(?:get|at|find|findLast|values|entries|filter|slice)$/
const CHANGES_ARGUMENT = /^(?:Object|Reflect)\.(?:assign|set|defineProperty|defineProperties|deleteProperty)$/
const COLLECTION = /^(?:Weak)?(?:Map|Set)$|Array$/

/** Methods that call their callback at once, with each element. */
export const ITERATES = /^(?:forEach|map|flatMap|filter|find|findIndex|some|every|reduce|from)$/

/** Names that set something up, such as `dayjs.extend` and `Chart.register`. */
export const CONFIGURES =
  /^(?:set|add|use|extend|register|config|configure|enable|init|locale|mixin|updateLocale)(?![a-z])/

export const isDiscarded = (source: Source, call: Node): boolean =>
  source.parentOf(call)?.type === 'ExpressionStatement'

/** The uses of a binding that change it, or something in it. Follows aliases and this file's functions. */
export function writesTo(source: Source, binding: Binding): Node[] {
  const followed = new Set([binding])
  const value = initialValueOf(binding)
  const isOpaque = binding.kind === 'import' || (isCall(value) && !isCollection(value))

  function changesAlias(pattern: Node | undefined): boolean {
    return namesIn(pattern ?? null).some((id) => {
      const alias = source.bindingOf(id)
      if (!alias || followed.has(alias)) return false
      followed.add(alias)
      // Assigning to the alias itself leaves the original alone.
      return alias.references.some((use) => !isAssigned(source, use) && changes(use))
    })
  }

  function changesByMethod(call: Call, owner: Node): boolean {
    const name = calleeName(call) ?? ''
    // Libraries have harmless functions of the same names: `_.set(row)`, `api.delete(url)`.
    if (binding.kind === 'import') return false
    if (MUTATES.test(name)) return !isOpaque || isDiscarded(source, call)
    if (CONFIGURES.test(name) && isDiscarded(source, call)) return true
    if (value && source.bindingOf(owner) === binding && changesItself(source, value, name)) return true
    const callback = call.arguments[0] && resolve(source, call.arguments[0])
    if (ITERATES.test(name) && isFunction(callback) && changesAlias(callback.params[0])) return true
    return GIVES_ELEMENT.test(name) && changes(call, name === 'filter' || name === 'slice')
  }

  /** `isCopy` says that the node is a new list of the same elements. */
  function changes(node: Node, isCopy = false): boolean {
    if (isAssigned(source, node)) return true
    const self = source.outer(node)
    const parent = source.parentOf(node)
    if (isAccess(parent) && parent.object === self) {
      const call = source.parentOf(parent)
      if (!isCall(call) || unwrap(call.callee) !== parent) return changes(parent)
      return !(isCopy && MUTATES.test(keyOf(parent) ?? '')) && changesByMethod(call, node)
    }
    if (isCopy && parent?.type !== 'ForOfStatement') return false
    if (parent?.type === 'VariableDeclarator') return changesAlias(parent.id)
    if (parent?.type === 'ForOfStatement' && parent.left.type === 'VariableDeclaration') {
      return changesAlias(parent.left.declarations[0].id)
    }
    if (!isCall(parent) || parent.callee === self) return false
    const index = (parent.arguments as Node[]).indexOf(self)
    if (CHANGES_ARGUMENT.test(source.textOf(parent.callee))) return index === 0
    const callee = resolve(source, parent.callee)
    return isFunction(callee) && changesAlias(callee.params[index])
  }

  const keepsState = isCall(value) && makesStatefulClosure(source, resolve(source, value.callee))
  return binding.references.filter((use) => changes(use) || (keepsState && !isExport(source, use)))
}

export const isExport = (source: Source, use: Node): boolean =>
  source.parentOf(use)?.type.startsWith('Export') ?? false

export function isAssigned(source: Source, node: Node): boolean {
  const self = source.outer(node)
  const parent = source.parentOf(node)
  switch (parent?.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === self
    case 'UnaryExpression':
      return parent.operator === 'delete'
    case 'ObjectProperty':
      return parent.value === self && source.parentOf(parent)?.type === 'ObjectPattern'
    default:
      return ['UpdateExpression', 'ArrayPattern', 'RestElement'].includes(parent?.type ?? '')
  }
}

function isCollection(call: Call): boolean {
  const name = calleeName(call) ?? ''
  return ITERATES.test(name) || ['fill', 'split', 'fromEntries'].includes(name) || COLLECTION.test(name)
}

/** Whether a method of an object literal, a class or its instance writes to `this`. */
function changesItself(source: Source, value: Node, name: string): boolean {
  const owner = value.type === 'NewExpression' ? resolve(source, value.callee) : value
  const method = isClass(owner)
    ? owner.body.body.find((member) => member.type === 'ClassMethod' && keyOf(member) === name)
    : propertyOf(source, owner, name)?.value
  if (!method) return false
  return descendantsOf(method).some((node) => {
    if (node.type !== 'ThisExpression') return false
    let end: Node = node
    for (let up = source.parentOf(end); isAccess(up) && unwrap(up.object) === end; up = source.parentOf(up)) {
      end = up
    }
    const isCalled = isCall(source.parentOf(end)) && isAccess(end) && unwrap(end.object) !== node
    return isAssigned(source, end) || (isCalled && MUTATES.test(keyOf(end as never) ?? ''))
  })
}

/** Whether a function returns another that changes the first one's variables, as a counter does. */
function makesStatefulClosure(source: Source, factory: Node): boolean {
  if (!isFunction(factory)) return false
  const results = descendantsOf(factory.body)
    .filter(
      (node) => node.type === 'ReturnStatement' && source.ancestorsOf(node).find(isFunction) === factory,
    )
    .flatMap((statement) => descendantsOf(statement).map((node) => resolve(source, node)))
    .filter((node) => isFunction(node) && !isCall(source.parentOf(node)))
  return source
    .bindingsIn(factory)
    .filter((local) => local.scope === factory && !local.declarations.some((node) => source.isAllowed(node)))
    .flatMap((local) => (isCall(initialValueOf(local)) ? [] : writesTo(source, local)))
    .some((write) => results.some((result) => contains(result, write)))
}
