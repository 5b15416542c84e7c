/** Prints units for the worker, in an order in which each finds what it needs. */
import type * as t from '@babel/types'
import type { Unit } from '../analysis/unit'
import { ancestorsOf, isFunction, isMember, isMerging, parentOf } from '../syntax/ast'
import { sourceOf, type Source } from '../syntax/source'
import { edited, rangeOf, type Code } from './code'
import type { Names } from './names'

export const copyOf = ({ node, edits, parts }: Unit): Code =>
  edited(rangeOf(node), [...edits, ...parts.flatMap((part) => part.edits)])

const isProperty = ({ node }: Unit): boolean => isMember(node) || node.type === 'SpreadElement'

/** As the files load: each after those that it uses, and from top to bottom. What is in a function runs after all. */
function inOrder(units: Unit[], home: Source): Unit[] {
  const files: Source[] = []
  const seen = new Set<Source>()
  function visit(source: Source): void {
    if (seen.has(source)) return
    seen.add(source)
    for (const unit of units.filter(({ node }) => sourceOf(node) === source)) {
      for (const other of unit.needs.keys()) visit(sourceOf(other.node))
    }
    files.push(source)
  }
  for (const { node } of units.filter(({ binding }) => !binding))
    if (sourceOf(node) !== home) visit(sourceOf(node))
  for (const source of [home, ...units.map(({ node }) => sourceOf(node))]) visit(source)
  const rank = ({ node, binding }: Unit): number =>
    files.indexOf(sourceOf(node)) +
    ((binding || node.type !== 'ExpressionStatement') && ancestorsOf(node).some(isFunction)
      ? files.length
      : 0)
  return units.toSorted((a, b) => rank(a) - rank(b) || a.node.start! - b.node.start!)
}

/** The declarations and statements among `units`. Members and the parts of a class are printed where they belong. */
export function declarations(names: Names, units: Unit[]): Code {
  const sorted = inOrder([...new Map(units.map((unit) => [unit.node, unit])).values()], names.home)
  return sorted.map((unit) => {
    const { node, binding } = unit
    if (!binding) return /Statement$/.test(node.type) || isMerging(node) ? [copyOf(unit), ';'] : ''
    const name = names.of(binding)
    if (isProperty(unit)) {
      const all = sorted.filter((each) => each.binding === binding)
      return all[0] === unit ? [`const ${name} = { `, all.map((each) => [copyOf(each), ', ']), '};'] : ''
    }
    if (node.type === 'VariableDeclarator')
      return [`${(parentOf(node) as t.VariableDeclaration).kind} `, copyOf(unit), ';']
    if (!node.type.endsWith('Declaration') || !(node as t.Class).id)
      return [`const ${name} = `, copyOf(unit), ';']
    // A class keeps its own name, which an error may show.
    return node.type === 'ClassDeclaration'
      ? [`const ${name} = (() => { `, copyOf(unit), `; return ${binding.name} })();`]
      : [copyOf(unit), ';']
  })
}
