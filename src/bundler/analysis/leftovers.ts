/** Finds what code leaves behind for a later time. A call in a worker has ended by then, so such code needs the page. */
import { faults } from '../faults'
import { calleeName, childrenOf, contains, descendantsOf, isCall } from '../syntax/ast'
import { isFunction, unwrap, type Node } from '../syntax/ast'
import { bindingOf, bindingsIn, isRoot, references, referencesIn, type Binding } from '../syntax/scope'
import { isAllowed } from '../syntax/source'
import { assignedTo, chainFrom, isAssigned, isDiscarded } from '../syntax/usage'
import { callsOf } from './callers'
import { MUTATES } from './changes'
import { isExecutor, isLeftTimer, reachesOut, setsTimer } from './left-timers'
import { reaches, type Analysis, type Unit } from './unit'

/** Whether it goes on with timers of its own after the action that starts it, as a poll does. */
function runsOn(analysis: Analysis, unit: Unit): boolean {
  const fn = unit.node.type === 'VariableDeclarator' ? unit.binding?.value : unit.node
  const calls = isFunction(fn) && fn.async ? callsOf(analysis, fn) : []
  if (calls.length === 0 || !calls.every(isDiscarded)) return false
  // Work on nothing but the store's own state belongs to the call, which waits for it.
  const leavesStore = ({ callsPage, data, keys }: Unit): boolean =>
    callsPage || data.size > 0 || keys.some(([store]) => store !== analysis.stores.own)
  return reaches(unit, leavesStore) && reaches(unit, ({ node }) => descendantsOf(node).some(setsTimer))
}

/** The place where a promise's `resolve` is stored outside the unit, as a dialog does for its buttons. */
function findStoredResolver(unit: Unit, nodes: Node[]): Node | undefined {
  const resolvers = new Set(
    nodes.flatMap((node) => (isExecutor(node) ? node.params.flatMap(bindingsIn) : [])),
  )
  const isInner = (binding?: Binding): binding is Binding => !!binding && contains(unit.node, binding.scope)
  function holds(given: Node): boolean {
    const node = unwrap(given)
    if (isFunction(node))
      return referencesIn(node).some((use) => holds(use) && !contains(node, bindingOf(use)!.scope))
    if (/^(?:Object(?:Expression|Property)|ArrayExpression)$/.test(node.type))
      return childrenOf(node).some(holds)
    return references.has(node) && resolvers.has(bindingOf(node)!)
  }
  for (const binding of resolvers.size > 0 ? bindingsIn(unit.node).filter(isInner) : []) {
    const values = [
      binding.value ?? [],
      binding.references.filter(isAssigned).flatMap((use) => assignedTo(use) ?? []),
    ].flat()
    if (values.some(holds)) resolvers.add(binding)
  }
  function isOuter(place: Node): boolean {
    const root = descendantsOf(place).find((each) => isRoot(each) && chainFrom(each).includes(place))
    return root?.type === 'ThisExpression' || (!!bindingOf(root) && !isInner(bindingOf(root)))
  }
  return nodes.find((node) => {
    if (node.type === 'AssignmentExpression') return holds(node.right) && isOuter(node.left)
    if (!isCall(node) || !node.arguments.some(holds)) return false
    return /^(?:commit|\$patch)$/.test(calleeName(node)) || (MUTATES.test(calleeName(node)) && isOuter(node))
  })
}

/** Call it once the unit has been walked. An offloaded action keeps its timers: it may well outlast them. */
export function reportLeftovers(analysis: Analysis, unit: Unit): void {
  if (!unit.isScoped) return
  const nodes = descendantsOf(unit.node).filter((node) => !unit.taken.has(node))
  const stored = findStoredResolver(unit, nodes)
  if (stored && !isAllowed(stored)) unit.report(stored, faults.storedResolver())
  if (nodes.some((node) => analysis.offloaded.has(node)) || isAllowed(unit.node)) return
  const timer = nodes.find(
    (node) => isLeftTimer(unit, node) && !isAllowed(node) && reachesOut(analysis, unit, node),
  )
  if (timer || runsOn(analysis, unit)) unit.report(timer ?? unit.node, faults.leftTimer())
}
