import { analyse } from '../analysis'
import { nextRound, usesStateAfter, usesWritten } from '../analysis/afterwards'
import { classesOf } from '../analysis/classes'
import { addMember, isHarmless, unitOfMember } from '../analysis/members'
import { isMain, type Member } from '../analysis/stores'
import { faultsOf, reach, reaches, Unit, works, type Analysis } from '../analysis/unit'
import { settle } from '../analysis/waits'
import { faults, type Fault } from '../faults'
import { insert, quote, record, standIn, wrap, type Code, type Edit } from '../output/code'
import { contains, descendantsOf, type Node } from '../syntax/ast'
import { isAwaited, isDiscarded } from '../syntax/usage'
import { textOf } from '../syntax/source'
import { isLiteral, propertyOf, wordsIn } from '../syntax/values'
import { markOptions, noteEntries, offloadedNames, rootFor, type Context, type Site } from './site'
import { mentionsIn, modulesOf, type VuexModule } from './vuex-tree'

/** An action that offloaded code dispatches on the page. */
interface Dispatched {
  /** The reason, if the plugin has moved it and it writes. */
  why?: Fault
  /** Whether it writes to a key of the state that the worker uses too. */
  isShared: boolean
}

/**
 * A Vuex module and those in it. A module of another file has a worker of its own, unless a call crosses between
 * the files: then this file's worker runs its actions too. `claimed` collects the literals served.
 */
export function vuexSite(context: Context, object: Node, key: string, claimed: Set<Node>): Site | undefined {
  const analysis = analyse(context.project, context.names, object)
  const tree = modulesOf(context.project, object, { key, namespace: '' })
  const names = new Map(tree.map((module) => [module, offloadedNames(context, module.offload)]))
  for (const module of tree) noteEntries(analysis, module.members, names.get(module)!)
  const usesRoot = ({ offload }: VuexModule): boolean =>
    offload.some(({ value }) => isLiteral(propertyOf(value, 'root'), true))
  const opened = new Set(
    tree.filter((module) => (module.via ? usesRoot(module) : names.get(module)!.length > 0)),
  )
  if (opened.size === 0) return undefined
  const onPage = new Map<Node, Dispatched>()
  for (const module of opened) {
    for (const name of names.get(module)!)
      module.roots.set(name, gather(analysis, tree, module, name, opened, onPage))
    for (const sibling of tree) if (module.via && sibling.via === module.via) opened.add(sibling)
  }

  const modules = tree.filter((module) =>
    module.via ? opened.has(module) : !claimed.has(module.object) && claimed.add(module.object),
  )
  const roots = modules.flatMap((module) => [...module.roots.values()])
  for (const unit of reach(roots).keys()) {
    for (const [call, { why, isShared }] of unit.isScoped ? onPage : []) {
      if (!contains(unit.node, call) || unit.taken.has(call) || !(isDiscarded(call) || isAwaited(call)))
        continue
      const isNeeded = why && (isShared || usesStateAfter(analysis, call, unit.node))
      if (
        (isShared && nextRound(call).length > 0) ||
        !settle({ analysis, unit }, call, isNeeded ? 'must' : 'may')
      )
        unit.report(call, faults.neededAtOnce(call, why), why)
    }
  }
  return {
    analysis,
    modules,
    classes: classesOf(
      analysis,
      roots,
      modules.flatMap(({ offload }) => offload),
    ),
    edits: (mark) => [
      ...[...new Set(modules.flatMap(({ via }) => via ?? []))].flatMap((via) =>
        adopt(
          via,
          record(modules.filter((module) => module.via === via).map((module) => [module.key, mark(module)])),
        ),
      ),
      ...modules.flatMap((module) => (module.via ? [] : markOptions(module.object, mark(module)))),
    ],
  }
}

/**
 * The root of one offloaded member, which needs all members that it reaches. Their modules join `opened`, and
 * the calls of `dispatch` that go to the page join `onPage`.
 */
function gather(
  analysis: Analysis,
  tree: VuexModule[],
  start: VuexModule,
  name: string,
  opened: Set<VuexModule>,
  onPage: Map<Node, Dispatched>,
): Unit {
  const root = rootFor(
    analysis,
    start.members.filter(({ group }) => group !== 'mutations'),
    name,
  )
  const found = new Map([...root.members].map((member) => [member, start]))
  const left = new Map<Node, [VuexModule, Member]>()
  function add(module: VuexModule, member: Member, use: Node): void {
    // An action that cannot run in the worker is dispatched on the page.
    const isOffloaded = module.offload.some((entry) => entry.name === member.name)
    const staysBehind =
      member.group === 'actions' &&
      (isMain(module, member.name) || (!isOffloaded && !works(unitOfMember(analysis, member))))
    if (staysBehind && use !== member.node) left.set(use, [module, member])
    if (staysBehind || found.has(member)) return
    found.set(member, module)
    opened.add(module)
    addMember(analysis, root, member, use)
  }

  for (const [member, module] of found) {
    const nodes = [...reach([unitOfMember(analysis, member)]).keys()].map(({ node }) => node)
    for (const [group, type, use] of nodes.flatMap((node) =>
      mentionsIn(analysis.project, node, module.namespace),
    )) {
      for (const other of tree) {
        for (const each of other.members)
          if (each.group === group && other.namespace + each.name === type) add(other, each, use)
      }
    }
    // A type may be picked at run time. A member that is not even mentioned must bring nothing along.
    const words = new Set(nodes.flatMap(wordsIn))
    const { isReactive } = root
    for (const other of tree.filter((each) => each === module || !each.via)) {
      for (const each of other.members.filter((one) => !found.has(one))) {
        const isBare = !reaches(unitOfMember(analysis, each), ({ imports, data }) => imports.size + data.size)
        if (!(each.name === undefined || words.has(each.name) || isBare) || !isHarmless(analysis, each))
          continue
        if (each.name === undefined || words.has(each.name)) add(other, each, each.node)
        else if (!isMain(other, each.name)) addMember(analysis, root, each, each.node)
      }
    }
    root.isReactive = isReactive || [...found.keys()].some(({ group }) => group === 'getters')
  }
  const uses = [...found.keys()].flatMap(({ node }) => descendantsOf(node))
  for (const [call, [module, member]] of left) {
    const words = wordsIn(member.node)
    const committed = module.members.filter(
      ({ group, name }) => group === 'mutations' && words.includes(name!),
    )
    const writers = isMain(module, member.name) ? [] : [member, ...committed].map(({ node }) => node)
    const isShared = onPage.get(call)?.isShared || usesWritten(analysis, writers, uses)
    const writes = writers.length > 0 && (isShared || words.includes('commit'))
    onPage.set(call, { why: writes ? faultsOf([unitOfMember(analysis, member)])[0] : undefined, isShared })
  }
  return root
}

function adopt({ property: { node, value }, key }: NonNullable<VuexModule['via']>, marks: Code): Edit[] {
  const [before, after] = [`${standIn('markModules')}(`, [`, ${quote(key)}, `, marks, ')']]
  if (node.type !== 'ObjectProperty' || !node.shorthand) return wrap(value, before, after)
  return [insert(node.end!, [`: ${before}${textOf(value)}`, after])]
}
