import { addClasses } from '../analysis/classes'
import { addHarmless, type Member } from '../analysis/members'
import { Reach } from '../analysis/reach'
import { classesField } from '../output/classes'
import { insert, quote, wrap, type Code, type Edit } from '../output/code'
import { copyMember, memberFields } from '../output/members'
import { copyOf, STAND_INS } from '../output/reached'
import { endOf, type Node } from '../syntax/ast'
import { isFlag, propertyOf, resolve } from '../syntax/values'
import { hiddenParts } from './option-store'
import { entry, mark, markLiteral, offloaded, type Context, type Site } from './site'
import { mentionsOf, modulesOf, type VuexModule } from './vuex-tree'

type Via = NonNullable<VuexModule['via']>

/**
 * A Vuex module and those in it. A module of another file has a worker of its own, unless a call crosses between
 * the files: then this file's worker imports it and runs its actions too. `claimed` collects the literals served.
 */
export async function vuexSite(
  context: Context,
  object: Node,
  key: string,
  claimed: Set<Node>,
): Promise<Site | undefined> {
  const { source } = context
  const tree = await modulesOf(context, { source, node: object }, { key, namespace: '' })
  const { chosen, adopted } = await choose(context, tree)
  if (chosen.size === 0 && !tree.some((module) => !module.via && actionsOf(context, module).length > 0)) {
    return undefined
  }
  const own = tree.filter(({ via, object }) => !via && !claimed.has(object) && claimed.add(object))

  const reach = new Reach(source)
  const elsewhere: Reach[] = []
  for (const module of tree) {
    if (module.via) {
      if (!adopted.has(module.via)) continue
      reach.add(module.via.property.value)
    } else for (const spread of hiddenParts(source, module.object)) reach.add(spread)
    for (const [member, home] of module.all) {
      if (!chosen.has(member)) continue
      if (home === source) reach.add(member.node)
      else elsewhere.push(new Reach(home).add(member.node))
    }
  }
  // Of a module in another file only the chosen members run, so the check of whole imports must pass it by.
  for (const { property } of adopted) await context.graph.trust(source, property.value)
  const members = own.flatMap((module) => module.members)
  addHarmless(reach, members, chosen)
  const states = own.flatMap(({ object }) => propertyOf(source, object, 'state') ?? [])
  const stateNodes = states.map(({ value }) => resolve(source, value))
  const servedClasses = await addClasses([reach, ...elsewhere], context, stateNodes)
  const classes = classesField(servedClasses)

  const served = (module: VuexModule): Code => [
    '{ ',
    hiddenParts(source, module.object).map((spread) => [copyOf(reach, spread), ', ']),
    memberFields(
      module.members.filter((member) => chosen.has(member)),
      (member) => copyMember(reach, member),
    ),
    `${classes}}`,
  ]
  return {
    node: object,
    reach,
    elsewhere,
    classes: servedClasses,
    served: [
      own.map((module) => entry(module.key, served(module))),
      [...adopted].map(({ property, key }) => [
        [`...${STAND_INS}().listModules(`, copyOf(reach, property.value), `, ${quote(key)}, { ${classes}}),`],
      ]),
    ],
    edits: (worker) => [
      ...[...adopted].flatMap((via) => adopt(context, via, `{ worker: ${worker}, ${classes}}`)),
      ...own.flatMap((module) => markLiteral(source, module.object, mark(worker, module.key, classes))),
    ],
  }
}

const actionsOf = (context: Context, { source, object }: VuexModule): ReturnType<typeof offloaded> =>
  offloaded({ ...context, source }, propertyOf(source, object, 'offload'))

/** The members that the offloaded actions reach, and the modules of other files that have any of them. */
async function choose(
  context: Context,
  tree: VuexModule[],
): Promise<{ chosen: Set<Member>; adopted: Set<Via> }> {
  const chosen = new Set<Member>()
  const adopted = new Set<Via>()
  const opened = new Set<VuexModule>()

  async function open(module: VuexModule): Promise<void> {
    if (opened.has(module)) return
    opened.add(module)
    if (module.via) adopted.add(module.via)
    const names = actionsOf(context, module).map(({ name }) => name)
    for (const member of module.all.keys()) {
      const isOffloaded = member.group === 'actions' && names.includes(member.name)
      if (isOffloaded || member.name === undefined) await add(module, member)
    }
    for (const sibling of tree) if (module.via && sibling.via === module.via) await open(sibling)
  }

  async function add(module: VuexModule, member: Member): Promise<void> {
    if (chosen.has(member)) return
    chosen.add(member)
    await open(module)
    for (const { group, type, fromRoot } of await mentionsOf(
      context.project,
      module.all.get(member)!,
      member,
    )) {
      const wanted = fromRoot ? type : module.namespace + type
      for (const other of tree) {
        const found = [...other.all.keys()].find(
          (each) => each.group === group && other.namespace + each.name === wanted,
        )
        if (found) await add(other, found)
      }
    }
  }

  for (const module of tree) {
    const entries = actionsOf(context, module)
    const usesRoot = entries.some(({ value }) => isFlag(propertyOf(module.source, value, 'root'), true))
    if (module.via ? usesRoot : entries.length > 0) await open(module)
  }
  return { chosen, adopted }
}

function adopt({ source }: Context, { property, key }: Via, fields: string): Edit[] {
  const [before, after] = [`${STAND_INS}().markModules(`, `, ${quote(key)}, ${fields})`]
  const { node, value } = property
  if (node.type !== 'ObjectProperty' || !node.shorthand) return wrap(value, before, after)
  return [insert(endOf(node), `: ${before}${source.textOf(value)}${after}`)]
}
