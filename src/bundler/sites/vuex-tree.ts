/** Reads a tree of Vuex modules, across files, and what its functions commit, dispatch and read. */
import { entriesOf, membersOf, type Member } from '../analysis/stores'
import type { Project } from '../project/project'
import { calleeName, descendantsOf, isAccess, isCall, keyOf, stringOf, type Node } from '../syntax/ast'
import { sourceOf, textOf } from '../syntax/source'
import { VUEX_CALL } from '../syntax/usage'
import { isLiteral, propertiesOf, propertyOf, type Property } from '../syntax/values'
import type { Module } from './site'

export interface VuexModule extends Module {
  object: Node
  offload: Property[]
  /** Its prefix, such as `cart/`, counted from the top of the tree. */
  namespace: string
  /** For a module of another file: the entry of `modules` in this file that leads to it, and that entry's key. */
  via?: { property: Property; key: string }
}

/** Lists a module and those in it, parents first. Modules that are made at run time are left out. */
export function modulesOf(
  project: Project,
  object: Node,
  place: Pick<VuexModule, 'key' | 'namespace' | 'via'>,
  above: Node[] = [],
): VuexModule[] {
  if (object.type !== 'ObjectExpression' || above.includes(object)) return []
  const children = propertiesOf(propertyOf(object, 'modules')?.value).flatMap((property) => {
    if (property.name === undefined) return []
    let child = project.follow(property.value)
    if (isCall(child) && calleeName(child) === 'withOffload' && child.arguments[0])
      child = project.follow(child.arguments[0])
    const key = `${place.key}/${property.name}`
    const isNamespaced = isLiteral(propertyOf(child, 'namespaced'), true)
    const namespace = isNamespaced ? `${place.namespace}${property.name}/` : place.namespace
    const via = place.via ?? (sourceOf(child) === sourceOf(object) ? undefined : { property, key })
    return modulesOf(project, child, { key, namespace, via }, [...above, object])
  })
  return [
    { ...place, object, members: membersOf(project, object), offload: entriesOf(object), roots: new Map() },
    ...children,
  ]
}

/** The members that some code commits, dispatches or reads from `getters`, each with the place that does. */
export function mentionsIn(
  project: Project,
  code: Node,
  namespace: string,
): [Member['group'], string, Node][] {
  const typeOf = (node: Node): string | undefined => {
    const found = project.follow(node)
    const constant = isAccess(found) && propertyOf(project.follow(found.object), keyOf(found) ?? '')
    return stringOf(constant ? constant.value : found)
  }
  return descendantsOf(code).flatMap((node): ReturnType<typeof mentionsIn> => {
    const [owner] = (isAccess(node) && /(?:\bg|rootG)etters$/.exec(textOf(node.object))) || []
    if (owner && isAccess(node))
      return [
        ['getters', (owner === 'getters' ? namespace : '') + (keyOf(node) ?? typeOf(node.property)), node],
      ]
    if (!isCall(node) || !node.arguments[0] || !VUEX_CALL.test(calleeName(node))) return []
    const [first, ...rest] = node.arguments
    const isRoot =
      textOf(node).startsWith('this.') || rest.some((options) => isLiteral(propertyOf(options, 'root'), true))
    const type = (isRoot ? '' : namespace) + typeOf(propertyOf(first, 'type')?.value ?? first)
    return [[calleeName(node) === 'commit' ? 'mutations' : 'actions', type, node]]
  })
}
