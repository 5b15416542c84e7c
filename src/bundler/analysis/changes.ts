/**
 * Finds what sets up or changes something that cannot be mirrored, such as a package or an object with methods.
 * A worker can have a copy of that only if it can repeat all such code.
 */
import type { Project } from '../project/project'
import { calleeName, contains, descendantsOf, isCall, isCallOrNew, isClass, isFunction } from '../syntax/ast'
import { functionAround, isMember, keyOf, parentOf, type Node } from '../syntax/ast'
import { bindingOf, bindingsIn, type Binding } from '../syntax/scope'
import { isAllowed, textOf } from '../syntax/source'
import { accessOn, callOf, chainFrom, deferredBy, isAssigned, isDiscarded } from '../syntax/usage'
import {
  assignedTo,
  classOfThis,
  fieldOf,
  isAwaited,
  ITERATES,
  ownerOfThis,
  statementsRunning,
} from '../syntax/usage'
import { initOf, isInState, propertyOf, vueCallOf } from '../syntax/values'

export const MUTATES = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/
/** What a database or an index is changed with, whatever becomes of the result. */
const STORES = /^(?:insert|upsert|update|remove|save|write|bulk)/
/** Calls that are made for an effect outside their object, or only to throw. */
const LEAVES_ALONE =
  /^(?:log|info|warn|error|debug|trace|get|post|put|patch|parse|assert|validate|check|watch)/

/** Methods that give an element of a table, and those that give a new list of its elements. */
const PICKS = /^(?:find(?:Last)?|at|get)$/
const COPIES = /^(?:filter|slice|concat|flat|values|toSorted|toReversed)$/

export interface Changes {
  /** The statements that change it as its file loads, or as its store is set up. */
  statements: Node[]
  /** The uses that change it at any other time, or from another file. */
  late: Node[]
  /** Whether it is put in a ref or a state, through which it can change unseen. */
  isInState?: boolean
}

/** A method of an object literal, or of a class or one that it extends. */
export function methodOf(project: Project, owner: Node | undefined, name?: string): Node | undefined {
  if (owner?.type === 'NewExpression') return methodOf(project, project.follow(owner.callee), name)
  if (!isClass(owner)) return owner?.type === 'ObjectExpression' ? propertyOf(owner, name!)?.node : undefined
  const found = owner.body.body.find((member) => keyOf(member) === name)
  return found ?? (owner.superClass ? methodOf(project, project.follow(owner.superClass), name) : undefined)
}

/**
 * Whether a use changes a value, or something in it.
 * @param made The expression that made the value.
 * @param isCopy Whether `use` is a new list of the value's elements, so that only a change to one of those counts.
 */
export function changes(
  project: Project,
  use: Node,
  made?: Node,
  search = { seen: new Set<Node>(), root: made },
  isCopy = false,
): boolean {
  if (search.seen.has(use)) return false
  search.seen.add(use)
  const through = (pattern?: Node, isList = false): boolean =>
    (pattern ? bindingsIn(pattern) : []).some(({ references }) =>
      references.some((each) => !isAssigned(each) && changes(project, each, undefined, search, isList)),
    )
  const chain = chainFrom(use)
  const end = chain.at(-1)!
  if (isAssigned(end)) return keyOf(end) !== 'lastIndex' && !(isCopy && end === chain[1])
  const call = chain.find((node, index) => index > 0 && isCallOrNew(node))
  const isOpaque = isCallOrNew(made) && !/^(?:Map|Set|\w*Array)$/.test(calleeName(made))
  if (isCall(call) && call !== callOf(use)) {
    const name = calleeName(call)
    const method = call === chain[2] && methodOf(project, made, name)
    const isThis = (node: Node): boolean =>
      node.type === 'ThisExpression' && changes(project, node, made, search)
    if (method) return descendantsOf(method).some(isThis)
    const isClient = isCall(made) && /axios|ky|fetch|http/i.test(textOf(made.callee))
    const isStored =
      STORES.test(name) || (isAwaited(end) && /^(?:add|set|put|delete|clear|create)/.test(name))
    if (isOpaque && !isClient && isStored) return true
    const isOfCopy = isCopy && call === chain[2]
    // An element's own function may be called `set` or `add`.
    const isOwn = (node: Node): boolean => isMember(node) && keyOf(node) === name
    const own = !made && search.root && descendantsOf(search.root).filter(isOwn)
    if (own && own.length > 0) return own.flatMap(descendantsOf).some(isThis)
    if (MUTATES.test(name) && !isOfCopy) return !isOpaque || isDiscarded(call)
    const isList = COPIES.test(name) || (isOfCopy && /^(?:sort|reverse)$/.test(name))
    if (
      (isList || PICKS.test(name)) &&
      !(isOpaque && name === 'get') &&
      changes(project, call, undefined, search, isList)
    )
      return true
    const callback = call.arguments[0] && project.follow(call.arguments[0])
    if (ITERATES.test(name)) return isFunction(callback) && through(callback.params[0])
    return isOpaque && (name === 'next' || (isDiscarded(end) && !LEAVES_ALONE.test(name)))
  }
  const parent = call ? undefined : parentOf(end)
  if (parent?.type === 'VariableDeclarator')
    return through(parent.id, isCopy && end === use && parent.id.type === 'Identifier')
  if (parent?.type === 'ForOfStatement') return through(parent.left)
  const list = parent?.type === 'SpreadElement' ? parentOf(parent) : undefined
  if (list?.type === 'ArrayExpression') return changes(project, list, undefined, search, true)
  if (!isCall(parent)) return false
  if (/^(?:Object\.(?:values|entries)|Array\.from)$/.test(textOf(parent.callee)))
    return changes(project, parent, undefined, search, true)
  const index = parent.arguments.findIndex((argument) => contains(argument, end))
  if (/^(?:Object|Reflect)\.(?:assign|set|de(?:fine|lete)Propert\w+)$/.test(textOf(parent.callee)))
    return index === 0 && !(isCopy && end === use)
  const callee = project.follow(parent.callee)
  const isHandedOver =
    isOpaque && end === use && isDiscarded(parent) && !LEAVES_ALONE.test(calleeName(parent))
  return isHandedOver || (isFunction(callee) && through(callee.params[index], isCopy && end === use))
}

/** Whether a function changes an object that it is given. */
export const changesParameter = (project: Project, fn: Node): boolean =>
  bindingsIn(fn).some(
    ({ isParameter, references }) =>
      isParameter && references.some((use) => !isAssigned(use) && changes(project, use)),
  )

/** Whether a function makes others that change its variables, as a counter does. */
export function keepsState(project: Project, factory: Node): boolean {
  const isLate = (local: Binding, use: Node): boolean =>
    !!deferredBy(use, factory) && !isAllowed(local.declaration) && changes(project, use, local.value)
  const locals = isFunction(factory) ? bindingsIn(factory).filter(({ scope }) => scope === factory) : []
  return locals.some((local) => local.references.some((use) => isLate(local, use)))
}

export const isTable = (node?: Node): boolean => /^(?:Object|Array)Expression$/.test(node?.type ?? '')

export function findChanges(project: Project, binding: Binding): Changes {
  const made = initOf(binding)
  const isChange = (use: Node): boolean => changes(project, use, made)
  const found: Changes = { statements: [], late: [] }
  // It holds nothing of its own, whatever is done with it.
  if (vueCallOf(made) === 'computed') return found
  // A class that lists its instances, and makes them all as it loads, is complete from then on.
  const isSealed = isClass(made) && /\bprivate constructor\b/.test(textOf(made))
  const isListing = (use: Node): boolean => isSealed && keyOf(functionAround(use)) === 'constructor'
  for (const use of binding.references.filter((each) => !isListing(each) && isChange(each))) {
    const statements = statementsRunning(use, binding.scope)
    if (statements)
      found.statements.push(...statements.filter((each) => !contains(each, binding.declaration)))
    else if (!isAllowed(use)) found.late.push(use)
  }
  const isOpen = (member: Node): boolean =>
    /^static (?!readonly|async|[\w$]+[(<])/.test(textOf(member).replace('public ', ''))
  const canChange = isClass(made)
    ? made.body.body.some(isOpen)
    : !isFunction(made) && !/Literal$|^TS/.test(made?.type ?? '')
  const isExported = binding.scope.type === 'Program' && canChange
  const others =
    isExported && (found.late.length === 0 || isClass(made))
      ? project.usesElsewhere(binding, isTable(made))
      : []
  found.late.push(...others.filter((use) => !isAllowed(use) && isChange(use)))
  found.isInState = [...binding.references, ...others].some(isInState)
  if (isClass(made)) found.late.push(...staticChanges(project, binding, made))
  return found
}

/** The uses of `this` that change a class, in static methods that can run after its file has loaded. */
function staticChanges(project: Project, binding: Binding, made: Node): Node[] {
  const own = descendantsOf(made).filter((node) => classOfThis(node) === made)
  const usesOf = (field?: string, uses = [...own, ...binding.references]): Node[] =>
    uses.filter((use) => fieldOf(use) === field)
  const isSetUp = (use: Node, name = keyOf(ownerOfThis(use))): boolean =>
    usesOf(name).length > 0 &&
    usesOf(name).every((call) => statementsRunning(call, binding.scope)) &&
    usesOf(name, project.usesElsewhere(binding)).length === 0
  return own.filter((use) => {
    const field = accessOn(use)
    if (callOf(field) || isAllowed(use) || !deferredBy(use, made) || !changes(project, use)) return false
    const isLazy =
      field &&
      (isTool(assignedTo(field)) || isMemo(usesOf(fieldOf(use)).flatMap((each) => accessOn(each) ?? [])))
    return !isLazy && !isSetUp(use)
  })
}

const isTool = (node?: Node): boolean => !!node && /^new (?:Intl\.|RegExp)/.test(textOf(node))

/** Whether a table is used only by functions that look a key up, and work its value out if it is missing. */
export function isMemo(uses: Node[]): boolean {
  const methodAt = (use: Node): string => calleeName(callOf(accessOn(use)))
  const operatorAt = (use: Node): string =>
    accessOn(use)?.computed && isAssigned(accessOn(use)!)
      ? (parentOf(accessOn(use)!) as { operator: string }).operator
      : ''
  const filledWith = (use: Node): Node | undefined =>
    methodAt(use) === 'set'
      ? callOf(accessOn(use))!.arguments[1]
      : /^[?|]*=$/.test(operatorAt(use))
        ? assignedTo(accessOn(use)!)
        : undefined
  const looksUp = (use: Node): boolean =>
    /^(?:get|has)$/.test(methodAt(use)) ||
    (!!accessOn(use)?.computed && /^(?:[?|]{2}=)?$/.test(operatorAt(use)))
  const reads = (node?: Node): boolean => !!node && uses.some((use) => contains(node, use))
  // A counter makes each value from the last.
  const isCounted = (value?: Node): boolean =>
    !!value &&
    (reads(value) ||
      descendantsOf(value)
        .slice(1)
        .some((each) => !isAssigned(each) && reads(bindingOf(each)?.value)))
  return uses.every((use) => {
    const near = uses.filter((each) => functionAround(each) === functionAround(use))
    const fills = filledWith(use) ? !isCounted(filledWith(use)) : looksUp(use)
    return fills && near.some(looksUp) && near.some(filledWith)
  })
}

/** `collator ??= new Intl.Collator()`, or a table of such things: each thread may as well fill its own. */
export function isCache({ references }: Binding): boolean {
  const isFixed = (node: Node): boolean =>
    descendantsOf(node).every((each) => each.type !== 'ThisExpression' && !isFunction(bindingOf(each)?.scope))
  const filled = references.flatMap((use) => {
    const [parent, call] = [parentOf(use), callOf(accessOn(use))]
    if (parent?.type === 'AssignmentExpression' && isAssigned(use))
      return isFixed(parent.right) && (/^[?|]{2}=$/.test(parent.operator) || isTool(parent.right))
    if (calleeName(call) !== 'set') return isAssigned(use) ? false : []
    const entry = bindingOf(call!.arguments[1])
    return [call!.arguments[1], entry?.value, ...(entry?.references ?? []).map(assignedTo)].some(isTool)
  })
  return filled.length > 0 && filled.every(Boolean)
}
