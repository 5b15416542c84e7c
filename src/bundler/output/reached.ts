/** Copies reached code into a generated module. */
import type * as t from '@babel/types'
import type { Reach } from '../analysis/reach'
import { endOf, startOf, type Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { originOf } from '../syntax/values'
import { edited, insert, rangeOf, replace, type Code, type Edit } from './code'

/** The function of a generated module that gives the default export of `stand-ins.ts`. */
export const STAND_INS = '__offloadStandIns'

/** Puts `code` where a name is used, minding the shorthand `{ name }`. */
export function substitute(source: Source, use: Node, code: string): Edit {
  const parent = source.parentOf(use)
  const isShorthand = parent?.type === 'ObjectProperty' && parent.shorthand
  return isShorthand ? insert(endOf(use), `: ${code}`) : replace(use, code)
}

export function copyOf(reach: Reach, node: Node, edits: Edit[] = []): Code {
  const { source } = reach
  const standIns = [...reach.standIns].map((use) =>
    substitute(source, use, `${STAND_INS}().${originOf(source, use)!.name}`),
  )
  return edited(rangeOf(node), [...standIns, ...edits])
}

/** A declaration or statement that stands alone, without its `export`. */
export function statementFor(reach: Reach, node: Node, edits?: Edit[]): Code {
  const declaration = reach.source.parentOf(node) as t.VariableDeclaration
  return [node.type === 'VariableDeclarator' ? `${declaration.kind} ` : '', copyOf(reach, node, edits), ';']
}

/** What a reach needs from one scope, in the order of the file. */
export function neededIn(reach: Reach, scope: Node): Node[] {
  return [...reach.needed]
    .flatMap(([node, holder]) => (holder === scope ? [node] : []))
    .sort((a, b) => startOf(a) - startOf(b))
}
