/** Generated code, kept as new text and ranges of the user's file until it is printed with its source map. */
import { endOf, startOf, type Node } from '../syntax/ast'

export interface Range {
  start: number
  end: number
}

export type Code = string | Range | Code[]

/** Replaces a range of the user's file. An empty range is an insertion. */
export interface Edit extends Range {
  code: Code
}

export const rangeOf = (node: Node): Range => ({ start: startOf(node), end: endOf(node) })
export const insert = (at: number, code: Code): Edit => ({ start: at, end: at, code })
export const replace = (node: Node, code: Code): Edit => ({ ...rangeOf(node), code })

export const wrap = (node: Node, before: Code, after: Code): Edit[] => [
  insert(startOf(node), before),
  insert(endOf(node), after),
]

/** The user's text as a string literal, safe inside a `<script>` block too. */
export const quote = (text: string): string => JSON.stringify(text).replaceAll('<', '\\u003c')

/** An object key. Computed, because a literal `__proto__` key would set the prototype. */
export const keyFor = (name: string): string => `[${quote(name)}]`

/** A range with the edits that fall in it. */
export function edited({ start, end }: Range, edits: Edit[]): Code {
  const parts: Code[] = []
  let at = start
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < at || edit.end > end) continue
    parts.push({ start: at, end: edit.start }, edit.code)
    at = edit.end
  }
  return [parts, { start: at, end }]
}
