/** Follows offloaded code into the members of its own store, and of others. */
import { faults } from '../faults'
import { quote, standIn } from '../output/code'
import { isAccess, isFunction, isMember, keyOf, parentOf, type Node } from '../syntax/ast'
import { bindingOf } from '../syntax/scope'
import { accessOn, callOf } from '../syntax/usage'
import { vueCallOf } from '../syntax/values'
import { pageCode } from './page-code'
import type { Cutter } from './page-copy'
import { isReadLater } from './page-reads'
import { isMain, type Member, type Store, type View } from './stores'
import { callsPage, faultsOf, reaches, works, type Analysis, type Unit } from './unit'
import { settle } from './waits'

export const OWN_STORE = '__offloadStore'

/** Whether the worker gets a member with its key: a method, or one whose key is known only at run time. */
export const isWhole = ({ node, name }: Member): boolean =>
  node.type === 'ObjectMethod' || (isMember(node) && name === undefined)

export function unitOfMember(analysis: Analysis, member: Member): Unit {
  return analysis.unitOf(member.binding || isWhole(member) ? member.node : member.value, true, member.binding)
}

/** Whether a member that other code uses runs in the worker. If not, the page runs it or has its value. */
export function isTaken(analysis: Analysis, store: Store, member: Member): boolean {
  const { name, group, value } = member
  const isOwn = store === analysis.stores.own
  if (isMain(store, name)) return false
  if (isOwn && store.offload.some((entry) => entry.name === name)) return true
  const [unit, fn] = [unitOfMember(analysis, member), analysis.project.follow(value)]
  const waitsForPage = group === 'getters' || (!isOwn && isFunction(fn) && fn.async)
  return works(unit) && !(waitsForPage && callsPage(unit))
}

export function addMember(analysis: Analysis, unit: Unit, member: Member, use: Node): void {
  unit.members.add(member)
  unit.need(unitOfMember(analysis, member), use)
  unit.isReactive ||= member.group === 'getters'
}

/** Whether a member that code may pick at run time is worth taking along: it cannot break the worker. */
export const isHarmless = (analysis: Analysis, member: Member): boolean =>
  !reaches(
    unitOfMember(analysis, member),
    (unit) =>
      unit.faults.length + unit.keys.filter(([store]) => store !== analysis.stores.own).length ||
      unit.callsPage,
  )

/** Notes that `use` reads a key of a store. With no key, it may read any. */
function useKey(cutter: Cutter, store: Store, key: string | undefined, use: Node): void {
  const { analysis, unit } = cutter
  unit.keys.push([store, key === '$state' || key === '$patch' || key === '$reset' ? undefined : key])
  for (const member of store.members) {
    if (key === undefined || member.name === undefined) {
      const isWanted =
        member.name === undefined ? works(unitOfMember(analysis, member)) : isHarmless(analysis, member)
      if (isWanted && !isMain(store, member.name)) addMember(analysis, unit, member, use)
    } else if (member.name === key && isTaken(analysis, store, member)) addMember(analysis, unit, member, use)
    else if (member.name === key && member.group === 'actions' && callOf(use)) {
      const [call, callee] = [callOf(use)!, unitOfMember(analysis, member)]
      const [why] = isMain(store, key) ? [] : faultsOf([callee])
      const wait = isAccess(use) && isReadLater(use.object) ? 'must' : 'may'
      if (!settle(cutter, call, wait, [], callee.node)) unit.report(use, faults.neededAtOnce(call, why), why)
    }
  }
}

/** Notes what the code around an expression, or the pattern that it is, reads from the store. */
export function useStore(cutter: Cutter, store: Store, node: Node): void {
  const [parent, access] = [parentOf(node)!, accessOn(node)]
  if (access) return useKey(cutter, store, keyOf(access), access)
  if (/^(?:storeT|t)oRefs$/.test(vueCallOf(parent))) return useStore(cutter, store, parent)
  const pattern = parent.type === 'VariableDeclarator' ? parent.id : node
  // The uses of a name for the store are seen in their turn.
  if (pattern !== node && cutter.analysis.stores.at(pattern)) return
  if (pattern.type !== 'ObjectPattern') return useKey(cutter, store, undefined, node)
  for (const part of pattern.properties) {
    const uses = part.type === 'ObjectProperty' ? bindingOf(part.value)?.references : undefined
    for (const use of uses ?? [part]) useKey(cutter, store, keyOf(part), use)
  }
}

/** The worker's expression for a store. */
export function storeFor({ analysis, unit }: Cutter, store: Store): string {
  if (store === analysis.stores.own) return OWN_STORE
  unit.stores.set(store, [pageCode(analysis, unit, store.opener!.callee), '()'])
  return `${analysis.names.of(store, 'store')}()`
}

/** The worker's expression for a variable that stands for state, and the node that it replaces. */
export function useView(cutter: Cutter, { store, keys, as }: View, use: Node): [Node, string] {
  for (const key of keys) useKey(cutter, store, key, use)
  const [owner, names] = [storeFor(cutter, store), keys.map(quote).join(', ')]
  if (as === 'object') return [use, `${standIn('spreadState')}(${owner}, [${names}])`]
  const read = as === 'value' ? use : keyOf(accessOn(use)) === 'value' && accessOn(use)
  return read ? [read, `${owner}[${names}]`] : [use, `${standIn('toRef')}(${owner}, ${names})`]
}
