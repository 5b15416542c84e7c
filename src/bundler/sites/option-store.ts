import { addClasses } from '../analysis/classes'
import { chooseMembers, type Member } from '../analysis/members'
import { Reach } from '../analysis/reach'
import { copyMember, memberFields } from '../output/members'
import { copyOf } from '../output/reached'
import type { Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { propertiesOf, propertyOf, resolve } from '../syntax/values'
import { classesField, entry, mark, markOptions, offloaded, type Context, type Site } from './site'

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
  const { source, project } = context
  const names = offloaded(context, propertyOf(source, options, 'offload')).map(({ name }) => name)
  const members = membersOf(source, options, ['getters', 'actions'])
  const hidden = hiddenParts(source, options)
  const reach = new Reach(source)
  for (const spread of hidden) reach.add(spread)
  const chosen = chooseMembers(reach, members, names)
  const state = propertyOf(source, options, 'state')
  const classes = classesField(await addClasses(reach, project, state ? [resolve(source, state.value)] : []))
  const fields = [
    hidden.map((spread) => [copyOf(reach, spread), ', ']),
    memberFields(members, chosen, (member) => copyMember(reach, member)),
  ]
  return {
    node: options,
    reach,
    served: entry(key, ['{ ', fields, classes, '}']),
    edits: (worker) => markOptions(source, options, mark(worker, key, classes)),
  }
}
