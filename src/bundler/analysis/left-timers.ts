/** A timer that nothing waits for would fire after the worker's call has ended, so the page has to set it. */
import type * as t from '@babel/types'
import { ancestorsOf, calleeName, contains, descendantsOf, functionAround, isCall } from '../syntax/ast'
import { isFunction, outer, parentOf, type Call, type Node } from '../syntax/ast'
import { bindingOf, isRoot, references, referencesIn } from '../syntax/scope'
import { isAllowed, textOf } from '../syntax/source'
import {
  callOf,
  chainFrom,
  isAssigned,
  isAwaited,
  isDataMethod,
  isDiscarded,
  PROMISE_METHOD,
  VUEX_CALL,
} from '../syntax/usage'
import { nodesAfter } from './afterwards'
import { changes, isTable } from './changes'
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
    if (!references.has(name)) return VUEX_CALL.test(calleeName(name))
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
  const after = new Set(nodesAfter(timer, unit.node))
  const later = new Set([...after].filter((node) => node.start! > timer.end!))
  return referencesIn(callback).every((use) => {
    const binding = bindingOf(use)
    if (!binding || !contains(unit.node, binding.scope) || contains(timer, binding.scope)) return true
    const method = calleeName(chainFrom(use).find(isCall))
    const isCode = use === callback || isFunction(binding.value) || (method && !isDataMethod(method))
    // A row of the state is the same on the page. An object that is made here may not be.
    const isShared =
      (isTable(binding.value) || binding.value?.type === 'NewExpression') &&
      binding.references.some((each) => later.has(each)) &&
      binding.references.some((each) => each.start! > timer.start! && changes(analysis.project, each))
    // Each turn of a `for` has its own `let`.
    const isSettled = (write: Node): boolean =>
      functionAround(write) === functionAround(timer) &&
      (binding.scope.type === 'ForStatement'
        ? !contains(binding.scope.body, write)
        : !contains(timer, write) && !after.has(write))
    return !isCode && !callOf(use) && !isShared && binding.references.filter(isAssigned).every(isSettled)
  })
}

/**
 * Whether an offloaded action is better off with a timer of its own. It may outlast that, and a page call would end its
 * being a transaction. One that awaits the page is none anyway.
 */
function keepsTimer({ goesToPage }: Cutter, action: Node, timer: Call): boolean {
  const mayWait = (node: Node): boolean =>
    node.type === 'AwaitExpression' || isExecutor(node) || PROMISE_METHOD.test(calleeName(node))
  const awaitsPage = (use: Node): boolean =>
    isRoot(use) && isAwaited(chainFrom(use).at(-1)!) && goesToPage(use)
  return (
    textOf(timer).includes('$task') ||
    (nodesAfter(timer, action).some(mayWait) && !descendantsOf(action).some(awaitsPage))
  )
}

/** Has the page set a timer that nobody keeps, so that the code around it can stay in the worker. Says whether it did. */
export function handOverTimer(cutter: Cutter, timer?: Node): boolean {
  const { analysis, unit } = cutter
  if (!timer || !unit.isScoped || !isLeftTimer(unit, timer) || !isDiscarded(timer)) return false
  const action = ancestorsOf(timer).find((up) => analysis.offloaded.has(up))
  if (
    (action && keepsTimer(cutter, action, timer)) ||
    isAllowed(timer) ||
    isAllowed(unit.node) ||
    timer.arguments.length === 0
  )
    return false
  if (!reachesOut(analysis, unit, timer) || !canHandOver(cutter, timer)) return false
  unit.callsPage = true
  const inputs = inputsOf(cutter, timer)
    .map(outer)
    .filter((input) => input !== timer.arguments[0])
  replaceCall({ ...cutter, outlastsCall: true }, timer, inputs, textOf(timer.callee))
  return true
}
