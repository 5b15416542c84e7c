/** Chooses which actions and getters of a store go into its worker. */
import { descendantsOf, isAccess, isFunction, keyOf, stringOf, type Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { initialValueOf, makerOf, resolve, type Property } from '../syntax/values'
import { Reach } from './reach'

/** An action, getter or mutation. With no name it is a spread or a computed key, and always goes in. */
export interface Member extends Property {
  group: 'actions' | 'getters' | 'mutations'
}

/** Every property name and string in reached code. */
export function wordsIn(reach: Reach): Set<string | undefined> {
  const nodes = [...reach.nodes].flatMap(descendantsOf)
  const words = nodes.map((node) =>
    isAccess(node) || node.type === 'ObjectProperty' ? keyOf(node) : stringOf(node),
  )
  return new Set(words.filter((word) => word !== undefined))
}

/**
 * For code that may pick members at run time: adds those that can run in a worker and bring no import along,
 * or are at least mentioned. An import or a value that nothing needs could break the worker as it loads.
 */
export function addHarmless(reach: Reach, members: Member[], chosen: Set<Member>): void {
  for (let count = -1; count !== chosen.size;) {
    count = chosen.size
    const words = wordsIn(reach)
    for (const member of members.filter((each) => !chosen.has(each))) {
      const trial = new Reach(reach.source, reach.setup).add(member.node)
      const isFree = [...trial.bindings].every(
        (binding) =>
          reach.bindings.has(binding) ||
          trial.isView(binding) ||
          (binding.kind !== 'import' && !makerOf(initialValueOf(binding) ?? binding.declarations[0])),
      )
      if (trial.faults.length > 0 || !(isFree || words.has(member.name))) continue
      chosen.add(member)
      reach.add(member.node)
    }
  }
}

/** Adds the `wanted` members of a Pinia store to `reach`, with those that they use, which join `wanted`. */
export function chooseMembers(reach: Reach, members: Member[], wanted: Set<string | undefined>): Set<Member> {
  const { source } = reach
  const chosen = new Set<Member>()
  let isOpen = false
  for (let count = -1; count !== chosen.size;) {
    count = chosen.size
    for (const member of members.filter(({ name }) => name === undefined || wanted.has(name))) {
      chosen.add(member)
      reach.add(member.node)
    }
    const uses = [...reach.nodes].flatMap(descendantsOf).filter((node) => isStoreThis(source, node))
    for (const { group, value } of chosen) {
      const fn = resolve(source, value)
      if (!isFunction(fn)) isOpen ||= !reach.setup || group === 'actions'
      else if (group === 'getters') uses.push(...usesOfFirstParameter(source, fn.params))
    }
    for (const name of uses.flatMap((use) => namesReadFrom(source, use))) {
      if (name === undefined) isOpen = true
      else wanted.add(name)
    }
  }
  if (isOpen) addHarmless(reach, members, chosen)
  return chosen
}

/** The function whose `this` a node sees, or the class field. */
export function ownerOfThis(source: Source, node: Node): Node | undefined {
  return source
    .ancestorsOf(node)
    .find((up) => (isFunction(up) && up.type !== 'ArrowFunctionExpression') || up.type.startsWith('Class'))
}

const isStoreThis = (source: Source, node: Node): boolean =>
  node.type === 'ThisExpression' && !ownerOfThis(source, node)?.type.startsWith('Class')

/** A getter's first parameter is the store itself, so other getters can be read from it. */
function usesOfFirstParameter(source: Source, params: Node[]): Node[] {
  const first = params.find((param) => param.type !== 'Identifier' || param.name !== 'this')
  return first ? (source.bindingOf(first)?.references ?? [first]) : []
}

/** The names that one use of the store reads. `undefined` stands for any. */
function namesReadFrom(source: Source, use: Node): (string | undefined)[] {
  const parent = source.parentOf(use)
  if (isAccess(parent) && parent.object === source.outer(use)) return [keyOf(parent)]
  const pattern = parent?.type === 'VariableDeclarator' ? parent.id : use
  if (pattern.type !== 'ObjectPattern') return [undefined]
  return pattern.properties.map((part) => (part.type === 'RestElement' ? undefined : keyOf(part)))
}
