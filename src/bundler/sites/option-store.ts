import { addClasses } from '../analysis/classes'
import { chooseMembers, type Member } from '../analysis/members'
import { Reach } from '../analysis/reach'
import { classesField } from '../output/classes'
import { copyMember, memberFields } from '../output/members'
import { copyOf } from '../output/reached'
import type { Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { propertiesOf, propertyOf, resolve } from '../syntax/values'
import { importedGroups } from './imported-members'
import { entry, mark, markOptions, offloaded, type Context, type Site } from './site'

/** The members of the given groups of an options object, in the order of the file. */
export function membersOf(source: Source, options: Node, groups: Member['group'][]): Member[] {
  return propertiesOf(source, options).flatMap(({ name, value }, index, all) => {
    const group = groups.find((each) => each === name)
    if (!group || all.findLastIndex((other) => other.name === name) !== index) return []
    return propertiesOf(source, value).map((property) => ({ ...property, group }))
  })
}

/** The spreads in an options object that the plugin cannot see into. They may hold whole groups. */
export const hiddenParts = (source: Source, options: Node): Node[] =>
  propertiesOf(source, options).flatMap(({ node }) => (node.type === 'SpreadElement' ? [node] : []))

/** `defineStore(id, { state, getters, actions, offload })`. */
export async function optionStoreSite(context: Context, options: Node, key: string): Promise<Site> {
  const { source } = context
  const names = offloaded(context, propertyOf(source, options, 'offload')).map(({ name }) => name)
  const members = membersOf(source, options, ['getters', 'actions'])
  const hidden = hiddenParts(source, options)
  const reach = new Reach(source)
  for (const spread of hidden) reach.add(spread)
  const imported = await importedGroups(context, source, members)
  const elsewhere = imported.map((group) => new Reach(group.source))
  const wanted = new Set(names)
  let chosen = new Set<Member>()
  for (let count = -1; count !== wanted.size;) {
    count = wanted.size
    chosen = chooseMembers(reach, members, wanted)
    imported.forEach((group, index) => chooseMembers(elsewhere[index], group.members, wanted))
  }
  const state = propertyOf(source, options, 'state')
  const classes = await addClasses(
    [reach, ...elsewhere],
    context,
    state ? [resolve(source, state.value)] : [],
  )
  const fields = [
    hidden.map((spread) => [copyOf(reach, spread), ', ']),
    memberFields(
      members.filter((member) => chosen.has(member)),
      (member) => copyMember(reach, member),
    ),
  ]
  return {
    node: options,
    reach,
    elsewhere,
    classes,
    served: entry(key, ['{ ', fields, classesField(classes), '}']),
    edits: (worker) => markOptions(source, options, mark(worker, key, classesField(classes))),
  }
}
