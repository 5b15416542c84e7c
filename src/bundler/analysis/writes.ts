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
import type { Located, Source } from '../syntax/source'
import { initialValueOf, makerOf, propertyOf, resolve } from '../syntax/values'
import { ITERATES, runsWith } from './timing'

const MUTATES = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/
const GIVES_ELEMENT = /^(?:get|at|find|findLast|values|entries|filter|slice)$/
const CHANGES_ARGUMENT = /^(?:Object|Reflect)\.(?:assign|set|defineProperty|defineProperties|deleteProperty)$/
const COLLECTION = /^(?:Weak)?(?:Map|Set)$|Array$|^(?:fill|split|fromEntries|freeze)$/

/** Methods that are called for an effect outside their object, or only to throw. */
const LEAVES_ALONE = /^(?:log|info|warn|error|debug|trace|get|post|put|patch|parse|assert|validate|check)/

/** Names that set a package up, such as `dayjs.extend` and `Chart.register`. */
const CONFIGURES =
  /^(?:(?:set|add|extend|register|config|configure|enable|init|locale|mixin|updateLocale)(?![a-z])|use$)/

/** Those of them that can hardly mean anything else, and so count inside a function too. */
const CONFIGURES_FOR_CERTAIN = /^(?:set|use|extend|config|configure|locale|setLocale|setDefault\w*)$/

/** What a name holds, as far as the app's own files tell. Empty for the export of a package. */
export interface Held {
  value?: Located
  /** The class or function that made the value. */
  maker?: Located
}

export const isDiscarded = (source: Source, call: Node): boolean =>
  source.parentOf(call)?.type === 'ExpressionStatement'

/** The uses of a binding that change it, as far as its own file tells. */
export function writesTo(source: Source, binding: Binding): Node[] {
  const node = initialValueOf(binding) ?? binding.declarations[0]
  const maker = makerOf(node)
  const held = { value: { source, node }, maker: maker && { source, node: resolve(source, maker) } }
  return writesAmong(source, binding.references, held)
}

/** Those of `uses` that change their value, or something in it. Follows aliases and this file's functions. */
export function writesAmong(source: Source, uses: Node[], held: Held): Node[] {
  const followed = new Set(uses.map((use) => source.bindingOf(use)))
  const made = held.value?.node
  const isOpaque = (isCall(made) || made?.type === 'NewExpression') && !isCollection(made)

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
    if (!made) return configures(source, call)
    const method = uses.includes(owner) ? methodOf(held, name) : undefined
    if (method) return changesThis(held, method)
    if (MUTATES.test(name)) return !isOpaque || isDiscarded(source, call)
    const callback = call.arguments[0] && resolve(source, call.arguments[0])
    if (ITERATES.test(name) && isFunction(callback) && changesAlias(callback.params[0])) return true
    if (isOpaque && name === 'next') return true
    // A call whose result is dropped is made for its effect: `index.remove(id)`, `bus.emit('done')`.
    if (isDiscarded(source, call) && !ITERATES.test(name))
      return isOpaque ? !LEAVES_ALONE.test(name) : CONFIGURES.test(name)
    return GIVES_ELEMENT.test(name) && changes(call, name === 'filter' || name === 'slice')
  }

  /** `isCopy` says that the node is a new list of the same elements. */
  function changes(node: Node, isCopy = false): boolean {
    if (isAssigned(source, node)) return !(isAccess(node) && keyOf(node) === 'lastIndex')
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
    if (!isCall(parent)) return false
    if (parent.callee === self) return !made && configures(source, parent)
    const index = (parent.arguments as Node[]).indexOf(self)
    if (CHANGES_ARGUMENT.test(source.textOf(parent.callee))) return index === 0
    const callee = resolve(source, parent.callee)
    return isFunction(callee) && changesAlias(callee.params[index])
  }

  const keepsState = isCall(made) && !!held.maker && makesStatefulClosure(held.maker)
  return uses.filter((use) => changes(use) || (keepsState && !isExport(source, use)))
}

/** Whether a call of a package's function changes the package's settings. */
function configures(source: Source, call: Call): boolean {
  const name = calleeName(call) ?? ''
  // `set(row, 'a.b', 1)` changes its argument.
  if (!isDiscarded(source, call) || (name === 'set' && call.arguments.length > 1)) return false
  return (runsWith(source, call, source.program) ? CONFIGURES : CONFIGURES_FOR_CERTAIN).test(name)
}

const isExport = (source: Source, use: Node): boolean =>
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

function isCollection(made: Parameters<typeof calleeName>[0]): boolean {
  const name = calleeName(made) ?? ''
  return ITERATES.test(name) || COLLECTION.test(name)
}

/** A method of an object literal, a class or its instance. */
function methodOf({ value, maker }: Held, name: string): Located | undefined {
  const owner = value?.node.type === 'NewExpression' ? maker : value
  if (!owner) return undefined
  const { source, node } = owner
  const method = isClass(node)
    ? node.body.body.find(
        (member) =>
          (member.type === 'ClassMethod' || member.type === 'ClassProperty') && keyOf(member) === name,
      )
    : propertyOf(source, node, name)?.value
  return method && { source, node: method }
}

/** Whether a method writes to `this`, itself or through another method. */
function changesThis(held: Held, { source, node: method }: Located, seen = new Set<Node>()): boolean {
  if (seen.has(method)) return false
  seen.add(method)
  return descendantsOf(method).some((node) => {
    if (node.type !== 'ThisExpression') return false
    let end: Node = node
    for (let up = source.parentOf(end); isAccess(up) && unwrap(up.object) === end; up = source.parentOf(up)) {
      end = up
    }
    if (isAssigned(source, end)) return true
    const call = source.parentOf(end)
    if (!isAccess(end) || !isCall(call) || unwrap(call.callee) !== end) return false
    if (unwrap(end.object) !== node) return MUTATES.test(keyOf(end) ?? '')
    const other = methodOf(held, keyOf(end) ?? '')
    return !!other && changesThis(held, other, seen)
  })
}

/** Whether a function returns another that changes the first one's variables, as a counter does. */
function makesStatefulClosure({ source, node: factory }: Located): boolean {
  if (!isFunction(factory)) return false
  const returns =
    factory.body.type === 'BlockStatement'
      ? descendantsOf(factory.body).filter(
          (node) => node.type === 'ReturnStatement' && source.ancestorsOf(node).find(isFunction) === factory,
        )
      : [factory.body]
  const results = returns
    .flatMap((statement) => descendantsOf(statement).map((node) => resolve(source, node)))
    .filter((node) => isFunction(node) && !isCall(source.parentOf(node)))
  return source
    .bindingsIn(factory)
    .filter((local) => local.scope === factory && !local.declarations.some((node) => source.isAllowed(node)))
    .flatMap((local) => (isCall(initialValueOf(local)) ? [] : writesTo(source, local)))
    .some((write) => results.some((result) => contains(result, write)))
}
