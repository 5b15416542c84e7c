/** Sorts the variables that offloaded code uses into code, data and the page. */
import { faults } from '../faults'
import { needsPage, pageGlobalAt } from '../project/platform'
import { calleeName, childrenOf, COVERAGE, descendantsOf, isCall, isCallOrNew, isClass } from '../syntax/ast'
import { isFunction, keyOf, outer, parentOf, type Node } from '../syntax/ast'
import { exportsOf } from '../syntax/exports'
import { bindingOf, references, referencesIn, type Binding, type Origin } from '../syntax/scope'
import { isAllowed, sourceOf, textOf } from '../syntax/source'
import { accessOn, callOf, chainFrom, deferredBy, isDataMethod, ITERATES, returnerOf } from '../syntax/usage'
import { initOf, isReassigned, originOf, vueCallOf } from '../syntax/values'
import { isCache, keepsState } from './changes'
import { COMPOSABLE, isSnapshot } from './snapshots'
import { callsPage, works, type Analysis, type Sort } from './unit'

const MAKES_STATE = /^(?:(?:shallowR|r)e(?:f|active|adonly)|customRef)$/
const MAKES_VIEW = /^(?:computed|toRefs?|storeToRefs)$/
const CANNOT_CROSS = /^(?:Intl|Text(?:En|De)coder|URL\w*|Weak\w+|Proxy|Promise|WebAssembly|Function|RegExp)$/
const UNSTABLE =
  /^(?:Math\.random|(?:Date|performance)\.now|crypto\.\w+|fetch|Symbol|WebSocket|Event(?:Source|Target))$/
const RANDOM = /^(?:nanoid|uuid|ulid|v[147]|randomUUID|random|shuffle|sample|sampleSize)$/

/** Whether a value may hold functions, or something else that a worker has to make for itself. */
function holdsCode(analysis: Analysis, node: Node, seen = new Set<Node>()): boolean {
  if (seen.has(node)) return false
  seen.add(node)
  const holds = (each: Node): boolean => holdsCode(analysis, each, seen)
  const returnsCode = (fn: Node): boolean =>
    descendantsOf(fn).some((each) => returnerOf(each) === fn && holds(each))
  if (isFunction(node))
    return callOf(node) || ITERATES.test(calleeName(parentOf(node))) ? returnsCode(node) : true
  if (!references.has(node)) return isClass(node) || childrenOf(node).some(holds)
  const { node: use, binding } = analysis.project.meaningOf(node)
  if (!binding || binding.origin) return !!binding || CANNOT_CROSS.test(textOf(node))
  const made = initOf(binding)
  if (!made || !callOf(use)) return !!made && (isFunction(made) || holds(made))
  if (!isClass(made)) return isFunction(made) ? returnsCode(made) : holds(made)
  return made.body.body.some((member) =>
    member.type === 'ClassProperty'
      ? !member.static && !!member.value && holds(member.value)
      : member.type.includes('Private') ||
        !works(analysis.unitOf(member, false)) ||
        textOf(member).includes('new Intl'),
  )
}

/** The part of an expression, or of what it calls, that would give something else if it ran again. */
function unrepeatableIn(analysis: Analysis, root: Node, seen = new Set<Node>()): Node | undefined {
  if (seen.has(root) || isAllowed(root)) return undefined
  seen.add(root)
  for (const node of descendantsOf(root).filter((each) => !deferredBy(each, root) && !isAllowed(each))) {
    if (keyOf(node) === 'value' && 'object' in node && isFunction(bindingOf(node.object)?.scope)) return node
    if (!isCallOrNew(node)) continue
    const [callee, text] = [analysis.project.follow(node.callee), textOf(node.callee)]
    const isNow = /^(?:Date|dayjs|moment)$/.test(text) && node.arguments.length === 0
    const isRandom = originOf(callee)?.from && RANDOM.test(originOf(callee)!.name!.replace('default', text))
    // Its cache decides how often a request is made.
    const isLoader =
      /memoize$/i.test(text) && /^async\b/.test(textOf(analysis.project.follow(node.arguments[0] ?? node)))
    if (
      isLoader ||
      isNow ||
      isRandom ||
      /^define[A-Z]/.test(text) ||
      UNSTABLE.test(text) ||
      MAKES_STATE.test(vueCallOf(node))
    )
      return node
    if (node === root && keepsState(analysis.project, callee)) return node
    const inner = isFunction(callee) && unrepeatableIn(analysis, callee, seen)
    if (inner) return inner
  }
}

/** Why a worker cannot have a copy of a variable, by running its declaration again. */
export function whyNoCopy(analysis: Analysis, binding: Binding): string | undefined {
  const { name, scope, declaration } = binding
  const made = initOf(binding)
  if (binding.isParameter || (!made && !isReassigned(binding))) return faults.captured(name)
  const unstable = made && unrepeatableIn(analysis, made)
  if (unstable) return faults.unrepeatable(name, unstable)
  // A component's template can assign to a variable, and the plugin does not read templates.
  const isOpen = sourceOf(scope).component && (parentOf(declaration) as { kind?: string }).kind === 'let'
  const [change] = isOpen ? [declaration] : analysis.changesOf(binding).late
  return change && faults.changed(name, change)
}

/** Whether a use only looks into an object, so that a copy of it does as well. */
const looksInto = (use: Node, parent = parentOf(use)!): boolean =>
  !!accessOn(use) ||
  /^(?:SpreadElement|For(?:In|Of)Statement|Export\w+)$/.test(parent.type) ||
  (parent.type === 'BinaryExpression' && parent.operator === 'in') ||
  (isCall(parent) && /^Object\.(?:keys|values|entries)$/.test(textOf(parent.callee)))

/** Whether it is a table of primitives that nothing can change or tell from a copy, and so is not worth mirroring. */
function isFixedTable(analysis: Analysis, binding: Binding, made: Node): boolean {
  const isFrozen = isCall(made) && textOf(made.callee) === 'Object.freeze'
  const tables = descendantsOf(made).filter(({ type }) => /^(?:Object|Array)Expression$/.test(type))
  if (tables.length !== 1 || !isLiteral(analysis, isFrozen ? made.arguments[0] : made)) return false
  const isPrivate = ![...exportsOf(sourceOf(made)).named.values()].includes(binding)
  if (!isFrozen && !textOf(outer(made)).endsWith('as const'))
    return isPrivate && binding.references.every(accessOn)
  const others = isPrivate ? [] : analysis.project.usesElsewhere(binding, true)
  return [...binding.references, ...others].every((use) => looksInto(use))
}

/** Whether an expression calls nothing, and names only constants. */
function isLiteral(analysis: Analysis, node: Node): boolean {
  const isConstant = (use: Node): boolean => {
    const { binding } = analysis.project.meaningOf(use)
    return binding ? !!binding.origin || analysis.sortOf(binding) === 'constant' : !pageGlobalAt(use)
  }
  return !descendantsOf(node).some(isCallOrNew) && referencesIn(node).every(isConstant)
}

export function sortOf(analysis: Analysis, binding: Binding): Sort {
  const { name, value, scope, declaration } = binding
  const made = initOf(binding)
  const isLocal = scope.type !== 'Program'
  const copy = (isScoped: boolean): Sort | undefined => {
    const unit = !whyNoCopy(analysis, binding) && analysis.unitOf(declaration, isScoped, binding)
    return unit && works(unit) && !callsPage(unit) ? (isScoped ? 'code' : 'constant') : undefined
  }

  if (analysis.stores.isMain(binding)) return 'page'
  if (COVERAGE.test(name) || isClass(value) || value?.type.startsWith('TS')) return 'constant'
  if (isFunction(value) && !isReassigned(binding)) return 'code'
  if (binding.isParameter) return 'unknown'
  if (isAllowed(declaration) || isCache(binding) || calleeName(value) === 'WeakMap')
    return isLocal ? 'code' : 'constant'
  if (isReassigned(binding)) {
    const isCode = analysis.changesOf(binding).statements.some((each) => holdsCode(analysis, each))
    return (isCode && copy(false)) || 'unknown'
  }
  if (!made) return 'unknown'
  if (MAKES_STATE.test(vueCallOf(made)))
    return childrenOf(made).slice(1).flatMap(childrenOf).some(isFunction) ? 'unknown' : 'data'
  if (MAKES_VIEW.test(vueCallOf(made)) || (isLocal && calleeName(made) === 'action')) {
    const unit = analysis.unitOf(declaration, true, binding)
    const isTaken =
      (works(unit) && !callsPage(unit) && !isSnapshot(analysis, made)) || analysis.stores.isOffloaded(binding)
    return isTaken || calleeName(made) === 'action' ? 'code' : 'data'
  }

  const isTable = descendantsOf(made).some(({ type }) => /^(?:Object|Array|New)Expression$/.test(type))
  if (isTable ? isFixedTable(analysis, binding, made) : isLiteral(analysis, made)) {
    const sort = copy(false)
    if (sort) return sort
  }
  const setUp = binding.references.length > 0 && isTable ? analysis.changesOf(binding).statements : []
  const filling = setUp.flatMap(descendantsOf).filter((node) => isFunction(node) && !callOf(node))
  if (![made, ...filling].some((node) => holdsCode(analysis, node))) return isTable ? 'data' : 'unknown'
  // Only the properties in use are taken, so the others need not work.
  if (value?.type === 'ObjectExpression' && !whyNoCopy(analysis, binding) && !isSnapshot(analysis, value))
    return 'code'
  const sort =
    copy(false) ?? ((isLocal || !isCallOrNew(made)) && !isSnapshot(analysis, made) ? copy(true) : undefined)
  const origin = isCallOrNew(made) ? originOf(analysis.project.follow(made.callee)) : undefined
  if (sort || !origin?.from || COMPOSABLE.test(calleeName(made))) return sort ?? 'unknown'
  const callsIt = (use: Node): boolean =>
    chainFrom(use)
      .slice(1, 3)
      .some((each) => isCall(each) && !isDataMethod(calleeName(each)))
  // Such as `cloneDeep(form)`.
  const isPlain = isLocal && isCall(made) && !binding.references.some(callsIt)
  return isPlain && !needsPage(origin as Origin, sourceOf(made).path) ? 'unknown' : 'page'
}
