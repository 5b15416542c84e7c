/** Generated code, kept as new text and ranges of the user's files until it is printed with its source map. */
import { parentOf, type Node } from '../syntax/ast'
import { sourceOf, type Source } from '../syntax/source'

export interface Range {
  source: Source
  start: number
  end: number
}

export type Code = string | Range | readonly Code[]

/** Replaces a range of a file. An empty range is an insertion. */
export interface Edit {
  start: number
  end: number
  code: Code
  /** For an insertion that closes a bracket: where that was opened. */
  opened?: number
}

/** In generated code: the default export of `stand-ins.ts`, and the call's `Scope`. */
export const STAND_INS = '__offloadStandIns'
export const SCOPE = '__offloadScope'

export const standIn = (name: string): string => `${STAND_INS}().${name}`

export const rangeOf = (node: Node): Range => ({ source: sourceOf(node), start: node.start!, end: node.end! })
export const insert = (at: number, code: Code): Edit => ({ start: at, end: at, code })
export const replace = (node: Node, code: Code): Edit => ({ start: node.start!, end: node.end!, code })

/** Of two around the same node, the later is the inner. */
export const wrap = (node: Node, before: Code, after: Code): Edit[] => [
  insert(node.start!, before),
  { ...insert(node.end!, after), opened: node.start! },
]

/** Puts `code` where a name is used, minding the shorthand `{ name }`. */
export function substitute(use: Node, code: Code): Edit {
  const parent = parentOf(use)
  const holder = parent?.type === 'AssignmentPattern' && parent.left === use ? parentOf(parent) : parent
  const end = use.type === 'Identifier' ? use.start! + use.name.length : use.end!
  const isShorthand = holder?.type === 'ObjectProperty' && holder.shorthand
  return { start: isShorthand ? end : use.start!, end, code: isShorthand ? [': ', code] : code }
}

/** The user's text as a string literal, safe inside a `<script>` block too. */
export const quote = (text: string): string => JSON.stringify(text).replaceAll('<', '\\u003c')

/** An object key. Computed, because a literal `__proto__` key would set the prototype. */
export const keyFor = (name: string): string => `[${quote(name)}]`

export const record = (entries: Iterable<readonly [string, Code]>): Code => [
  '{ ',
  [...entries].map(([name, code]) => [keyFor(name), ': ', code, ', ']),
  '}',
]

/** Where several edits start at one place, brackets close from the inside out, then come insertions, then the widest. */
function inOrder(edits: Edit[]): Edit[] {
  const isWide = (edit: Edit): number => Number(edit.end > edit.start)
  const closing = edits.filter((edit) => edit.opened !== undefined && !isWide(edit)).reverse()
  const others = edits.filter((edit) => edit.opened === undefined || isWide(edit))
  closing.sort((a, b) => b.opened! - a.opened!)
  return [...closing, ...others].sort((a, b) => a.start - b.start || isWide(a) - isWide(b) || b.end - a.end)
}

/** A range with the edits that fall in it. */
export function edited({ source, start, end }: Range, edits: Edit[]): Code {
  const parts: Code[] = []
  let at = start
  for (const edit of inOrder(edits)) {
    if (edit.start < at || edit.end > end) continue
    parts.push({ source, start: at, end: edit.start }, edit.code)
    at = edit.end
  }
  return [parts, { source, start: at, end }]
}

export const editedFile = (source: Source, edits: Edit[]): Code =>
  edited({ source, start: 0, end: source.text.length }, edits)

/** Code as text, to compare it or look for a name in it. */
export function textFor(code: Code): string {
  if (typeof code === 'string') return code
  return 'source' in code ? code.source.text.slice(code.start, code.end) : code.map(textFor).join('')
}
