/** A worker runs a declaration anew for each call. That is wrong for one that has read something as it then was. */
import { isGuarded, pageGlobalAt } from '../project/platform'
import { calleeName, contains, descendantsOf, isCallOrNew, isClass, isFunction } from '../syntax/ast'
import { outer, parentOf, type Node } from '../syntax/ast'
import { bindingOf, bindingsIn, referencesIn, type Binding } from '../syntax/scope'
import { isAllowed } from '../syntax/source'
import { callOf, deferredBy, returnerOf } from '../syntax/usage'
import { initOf, isReassigned, vueCallOf } from '../syntax/values'
import { methodOf } from './changes'
import { routeOf } from './routes'
import { Unit, type Analysis } from './unit'

export const COMPOSABLE = /^(?:use[A-Z]|inject$)/
const MAKES_REACTIVE = /^(?:(?:shallowR|r)e(?:f|active|adonly)|(?:custom|to|storeTo)Refs?|computed)$/
const FOLLOWS = /^(?:toRefs?|storeToRefs|computed)$/

function functionOf({ project }: Analysis, callee: Node): Node | undefined {
  const found = project.follow(callee)
  const fn = isClass(found) ? methodOf(project, found, 'constructor') : found
  return fn && isFunction(fn) ? fn : undefined
}

/** Whether a ref, a reactive object or a store is only kept for later here, and not looked into. */
function isOnlyKept(analysis: Analysis, use: Node, seen = new Set<Node>()): boolean {
  if (seen.has(use)) return true
  seen.add(use)
  const parent = parentOf(use)!
  const isKeptAs = (name?: Node): boolean => {
    const binding = bindingOf(name?.type === 'AssignmentPattern' ? name.left : name)
    const isFine = (each: Node): boolean =>
      !!deferredBy(each, binding!.scope) || isOnlyKept(analysis, each, seen)
    return !!binding?.references.every(isFine)
  }
  if (isCallOrNew(parent)) {
    const fn = functionOf(analysis, parent.callee)
    const index = parent.arguments.indexOf(outer(use) as never)
    const parameter = isFunction(fn) ? fn.params[index] : undefined
    return FOLLOWS.test(vueCallOf(parent)) || parameter?.type === 'TSParameterProperty' || isKeptAs(parameter)
  }
  if (parent.type === 'VariableDeclarator')
    return isKeptAs(parent.id) || bindingsIn(parent.id).every((each) => analysis.stores.viewOf(each))
  return /^(?:ObjectProperty|ArrayExpression|AssignmentExpression)$/.test(parent.type) || !!returnerOf(use)
}

function isReactive({ stores }: Analysis, binding: Binding): boolean {
  const made = initOf(binding)
  return (
    !!(stores.viewOf(binding) ?? stores.at(made)) ||
    MAKES_REACTIVE.test(vueCallOf(made)) ||
    COMPOSABLE.test(calleeName(made))
  )
}

function readsAt(analysis: Analysis, name: Node, root: Node): boolean {
  const { node: use, binding } = analysis.project.meaningOf(name)
  if (binding && (binding.isParameter || contains(root, binding.scope) || isFunction(binding.value)))
    return false
  const opened = analysis.stores.at(callOf(use)) && callOf(use)
  if (opened) return !isOnlyKept(analysis, opened)
  if (binding && isReassigned(binding)) return true
  if (binding && isReactive(analysis, binding)) return !isOnlyKept(analysis, use)
  if (pageGlobalAt(name) && isGuarded(name)) return false
  return routeOf(analysis, new Unit(root, true), name).to === 'page'
}

/** Whether an expression, or a function that it calls, reads the state or the page, or calls a composable of the page. */
export function isSnapshot(analysis: Analysis, root: Node, seen = new Set<Node>()): boolean {
  if (seen.has(root) || isAllowed(root)) return false
  seen.add(root)
  const runsNow = (node: Node): boolean => !deferredBy(node, root) && !isAllowed(node)
  const called = descendantsOf(root).flatMap((node) =>
    isCallOrNew(node) && runsNow(node) ? (functionOf(analysis, node.callee) ?? []) : [],
  )
  return (
    referencesIn(root).some((name) => runsNow(name) && readsAt(analysis, name, root)) ||
    called.some((fn) => isSnapshot(analysis, fn, seen))
  )
}
