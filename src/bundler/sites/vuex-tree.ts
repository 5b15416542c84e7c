/** Reads a tree of Vuex modules, across files, and what its functions commit, dispatch and read. */
import type * as t from '@babel/types'
import type { Member } from '../analysis/members'
import type { Project } from '../analysis/project'
import { Reach } from '../analysis/reach'
import {
  calleeName,
  descendantsOf,
  isAccess,
  isCall,
  keyOf,
  stringOf,
  unwrap,
  type Node,
} from '../syntax/ast'
import type { Located, Source } from '../syntax/source'
import { isFlag, isMember, propertiesOf, propertyOf, type Property } from '../syntax/values'
import { importedGroups } from './imported-members'
import { membersOf } from './option-store'
import type { Context } from './site'

export interface VuexModule {
  source: Source
  object: t.ObjectExpression
  key: string
  /** Its prefix, such as `cart/`, counted from the top of the tree. */
  namespace: string
  members: Member[]
  /** `members`, and those inside the groups that it imports, each with its file. */
  all: Map<Member, Source>
  /** For a module of another file: the entry of `modules` in this file that leads to it, and that entry's key. */
  via?: { property: Property; key: string }
}

/** A member that some code asks for. */
export interface Mention {
  group: Member['group']
  type: string
  fromRoot: boolean
}

/** Lists a module and those in it, parents first. Modules that are made at run time are left out. */
export async function modulesOf(
  context: Context,
  top: Located,
  place: Pick<VuexModule, 'key' | 'namespace' | 'via'>,
  above: Node[] = [],
): Promise<VuexModule[]> {
  const { project } = context
  const { source, node: object } = top
  if (object.type !== 'ObjectExpression' || above.includes(object)) return []
  const members = membersOf(source, object, ['getters', 'mutations', 'actions'])
  const groups = [{ source, members }, ...(await importedGroups(context, source, members))]
  const all = new Map(
    groups.flatMap((group) => group.members.map((member) => [member, group.source] as const)),
  )
  for (const [member, home] of all) {
    // Types are often constants of another file: `[SET_ROWS](state, rows) {}`.
    if (member.name !== undefined || !isMember(member.node)) continue
    member.name = await stringBehind(project, home, member.node.key)
  }
  const modules: VuexModule[] = [{ ...place, source, object, members, all }]
  for (const property of propertiesOf(source, propertyOf(source, object, 'modules')?.value)) {
    if (property.name === undefined) continue
    let child = await project.follow(source, property.value)
    if (isCall(child.node) && calleeName(child.node) === 'withOffload' && child.node.arguments[0]) {
      child = await project.follow(child.source, child.node.arguments[0])
    }
    const key = `${place.key}/${property.name}`
    const isNamespaced = isFlag(propertyOf(child.source, child.node, 'namespaced'), true)
    const namespace = isNamespaced ? `${place.namespace}${property.name}/` : place.namespace
    const via = place.via ?? (child.source === source ? undefined : { property, key })
    modules.push(...(await modulesOf(context, child, { key, namespace, via }, [...above, object])))
  }
  return modules
}

async function stringBehind(project: Project, source: Source, node: Node): Promise<string | undefined> {
  return stringOf((await project.follow(source, node)).node)
}

/** What a member, with its helpers, commits, dispatches and reads from `getters`. */
export async function mentionsOf(project: Project, source: Source, member: Member): Promise<Mention[]> {
  const mentions: Mention[] = []
  for (const node of [...new Reach(source).add(member.node).nodes].flatMap(descendantsOf)) {
    if (isAccess(node)) {
      const owner = unwrap(node.object)
      const name = isAccess(owner) ? keyOf(owner) : owner.type === 'Identifier' ? owner.name : undefined
      if (name !== 'getters' && name !== 'rootGetters') continue
      const type = keyOf(node) ?? (await stringBehind(project, source, node.property))
      if (type) mentions.push({ group: 'getters', type, fromRoot: name === 'rootGetters' })
    } else if (isCall(node) && node.arguments[0] && ['commit', 'dispatch'].includes(calleeName(node) ?? '')) {
      const [first, ...rest] = node.arguments
      const type = await stringBehind(project, source, propertyOf(source, first, 'type')?.value ?? first)
      const fromRoot = rest.some((options) => isFlag(propertyOf(source, options, 'root'), true))
      if (type)
        mentions.push({ group: calleeName(node) === 'commit' ? 'mutations' : 'actions', type, fromRoot })
    }
  }
  return mentions
}
