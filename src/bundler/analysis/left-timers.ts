/** A timer that nothing waits for would fire after the worker's call has ended, so the page has to set it. */
import type * as t from '@babel/types'
import { ancestorsOf, calleeName, contains, descendantsOf, isCall, isCallOrNew } from '../syntax/ast'
import { isFunction, outer, parentOf, type Call, type Node } from '../syntax/ast'
import { bindingOf, references, referencesIn } from '../syntax/scope'
import { isAllowed, textOf } from '../syntax/source'
import { callOf, chainFrom, isDataMethod, isDiscarded, returnerOf } from '../syntax/usage'
import { isReassigned } from '../syntax/values'
import { nodesAfter } from './afterwards'
import { changes } from './changes'
import { replaceCall } from './page-calls'
import { inputsOf, type Cutter } from './page-copy'
import { routeOf, unitsFor } from './routes'
import { isLocalTimer } from './timers'
import { reaches, type Analysis, type Unit } from './unit'

export const setsTimer = (node: Node): node is Call =>
  isCall(node) && /^(?:window\.)?set(?:Timeout|Interval)$/.test(textOf(node.callee))

export const isExecutor = (node: Node): node is t.Function =>
  isFunction(node) && parentOf(node)?.type === 'NewExpression' && calleeName(parentOf(node)) === 'Promise'

/** Whether a node is a timer that nothing waits for, as the one is that hides a toast. */
export function isLeftTimer(unit: Unit, node: Node): node is Call {
  if (!setsTimer(node)) return false
  const holder = parentOf(node) as { id?: Node; left?: Node }
  const isCleared = !isDiscarded(node) && isLocalTimer(unit, bindingOf(holder.id ?? holder.left))
  // It may be there to wake the caller.
  const callsBack =
    !/\bthis\.|\.value\b/.test(textOf(node)) &&
    referencesIn(node).some(
      (use) =>
        bindingOf(use)?.isParameter &&
        bindingOf(use)!.declaration.type === 'Identifier' &&
        (callOf(use) || use === node.arguments[0]),
    )
  return !isCleared && !callsBack && !ancestorsOf(node).some(isExecutor)
}

/** Whether a timer's callback uses a store, data or the page, or changes what its function was given. */
export function reachesOut(analysis: Analysis, unit: Unit, timer: Call): boolean {
  const { project, stores } = analysis
  const isUsed = ({ keys, data, callsPage }: Unit): boolean => callsPage || keys.length + data.size > 0
  return descendantsOf(timer.arguments[0] ?? timer).some((name) => {
    if (name.type === 'ThisExpression') return !!stores.at(name)
    if (!references.has(name)) return /^(?:commit|dispatch)$/.test(calleeName(name))
    const { node: use, binding } = project.meaningOf(name)
    if (binding && (stores.at(use) || stores.viewOf(binding))) return true
    if (binding && contains(unit.node, binding.scope))
      return !contains(timer, binding.scope) && (isFunction(binding.value) || changes(project, use))
    if (routeOf(analysis, unit, name).to !== 'worker') return true
    const isCode =
      binding && !binding.origin && !project.namespaceOf(binding) && analysis.sortOf(binding) === 'code'
    return isCode && unitsFor(analysis, binding, use, true).some((part) => reaches(part, isUsed))
  })
}

/** Whether the page can run a timer's callback with the values that the worker's variables have now. */
function canHandOver({ analysis, unit }: Cutter, timer: Call): boolean {
  const [callback] = timer.arguments
  const later = new Set(nodesAfter(timer, unit.node).filter((node) => node.start! > timer.end!))
  return referencesIn(callback).every((use) => {
    const binding = bindingOf(use)
    if (!binding || !contains(unit.node, binding.scope) || contains(timer, binding.scope)) return true
    const method = calleeName(chainFrom(use).find(isCall))
    const isCode = use === callback || isFunction(binding.value) || (method && !isDataMethod(method))
    const isShared =
      binding.references.some((each) => later.has(each)) &&
      binding.references.some((each) => each.start! > timer.start! && changes(analysis.project, each))
    return !isCode && !callOf(use) && !isShared && !isReassigned(binding)
  })
}

const mayWait = (node: Node): boolean =>
  node.type === 'AwaitExpression' ||
  (isCallOrNew(node) && !!returnerOf(node) && !isDataMethod(calleeName(node)))

/**
 * Has the page set a timer that nobody keeps, so that the code around it can stay in the worker. Says whether it did.
 * An offloaded action keeps one that it may outlast.
 */
export function handOverTimer(cutter: Cutter, timer?: Node): boolean {
  const { analysis, unit } = cutter
  if (!timer || !unit.isScoped || !isLeftTimer(unit, timer) || !isDiscarded(timer)) return false
  const action = ancestorsOf(timer).find((up) => analysis.offloaded.has(up))
  const mayOutlast = action && (nodesAfter(timer, action).some(mayWait) || textOf(timer).includes('$task'))
  if (mayOutlast || isAllowed(timer) || isAllowed(unit.node) || timer.arguments.length === 0) return false
  if (!reachesOut(analysis, unit, timer) || !canHandOver(cutter, timer)) return false
  unit.callsPage = true
  const inputs = inputsOf(cutter, timer)
    .map(outer)
    .filter((input) => input !== timer.arguments[0])
  replaceCall({ ...cutter, outlastsCall: true }, timer, inputs, textOf(timer.callee))
  return true
}
