/** Finds what code leaves behind for a later time. A call in a worker has ended by then, so such code needs the page. */
import { faults } from '../faults'
import { ancestorsOf, calleeName, contains, descendantsOf, functionAround, isCall } from '../syntax/ast'
import { isFunction, parentOf, type Node } from '../syntax/ast'
import { bindingOf, bindingsIn, references, referencesIn } from '../syntax/scope'
import { isAllowed, textOf } from '../syntax/source'
import { callOf, chainFrom, isDiscarded } from '../syntax/usage'
import { MUTATES } from './changes'
import { isLocalTimer } from './timers'
import { reaches, type Analysis, type Unit } from './unit'

const isExecutor = (node: Node): boolean =>
  isFunction(node) && parentOf(node)?.type === 'NewExpression' && calleeName(parentOf(node)) === 'Promise'

/** Whether a node is a timer that nothing waits for, as the one is that hides a toast. */
function isLeftTimer(unit: Unit, node: Node): boolean {
  if (!isCall(node) || !/^(?:window\.)?set(?:Timeout|Interval)$/.test(textOf(node.callee))) return false
  const holder = parentOf(node) as { id?: Node; left?: Node }
  const isCleared = !isDiscarded(node) && isLocalTimer(unit, bindingOf(holder.id ?? holder.left))
  // It may be there to wake the caller.
  const callsBack = referencesIn(node).some(
    (use) =>
      bindingOf(use)?.isParameter &&
      bindingOf(use)!.declaration.type === 'Identifier' &&
      (callOf(use) || use === node.arguments[0]),
  )
  return !isCleared && !callsBack && !ancestorsOf(node).some(isExecutor)
}

/** Whether a node stores the `resolve` of a promise outside the unit, as a dialog does for its buttons. */
function storesResolver(unit: Unit, node: Node): boolean {
  const isStoring = node.type === 'AssignmentExpression' || (isCall(node) && MUTATES.test(calleeName(node)))
  const executor = isStoring && functionAround(node)
  if (!executor || !isExecutor(executor)) return false
  const place = node.type === 'AssignmentExpression' ? node.left : node
  const root = descendantsOf(place).find(
    (each) => (references.has(each) || each.type === 'ThisExpression') && chainFrom(each).includes(place),
  )
  const binding = bindingOf(root)
  const isOuter = root?.type === 'ThisExpression' || (!!binding && !contains(unit.node, binding.scope))
  const resolvers = executor.params.flatMap(bindingsIn).flatMap((each) => each.references)
  return isOuter && resolvers.some((use) => contains(node, use))
}

/** Call it once the unit has been walked. An offloaded action keeps its timers: it may well outlast them. */
export function reportLeftovers({ offloaded }: Analysis, unit: Unit): void {
  if (!unit.isScoped) return
  const nodes = descendantsOf(unit.node).filter((node) => !unit.taken.has(node))
  const stored = nodes.find((node) => storesResolver(unit, node) && !isAllowed(node))
  if (stored) unit.report(stored, faults.storedResolver())
  const timer = nodes.find((node) => isLeftTimer(unit, node) && !isAllowed(node))
  if (!timer || ancestorsOf(timer).some((up) => offloaded.has(up))) return
  const usesState =
    nodes.some((node) => /^(?:commit|dispatch)$/.test(calleeName(node))) ||
    reaches(unit, ({ keys, data }) => keys.length + data.size)
  if (usesState) unit.report(timer, faults.leftTimer())
}
