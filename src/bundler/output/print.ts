import type { Source } from '../syntax/source'
import type { Code, Range } from './code'

/** A generated module. */
export interface Printed {
  code: string
  map: { version: 3; sources: string[]; sourcesContent: string[]; names: string[]; mappings: string }
}

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
const TOKENS = /\n|[\w$]+|[^\S\n]+|[^]/g

function vlq(value: number): string {
  let digits = ''
  let rest = value < 0 ? (-value << 1) | 1 : value << 1
  do {
    digits += BASE64[(rest & 31) | (rest > 31 ? 32 : 0)]
    rest >>>= 5
  } while (rest > 0)
  return digits
}

/** Prints code with a source map that leads each token of the user's back to its place. */
export function print(home: Source, code: Code): Printed {
  const files = [home]
  let output = ''
  const lines: string[][] = [[]]
  let column = 0
  // A source map holds each number as its difference from the one before.
  const last = { column: 0, file: 0, fromLine: 0, fromColumn: 0 }

  function append(token: string): void {
    output += token
    column += token.length
    if (token !== '\n') return
    lines.push([])
    column = last.column = 0
  }

  function copy({ source, start, end }: Range): void {
    const { text } = source
    const file = files.includes(source) ? files.indexOf(source) : files.push(source) - 1
    const before = text.slice(0, start).split('\n')
    let fromLine = before.length - 1
    let fromColumn = before[fromLine].length
    // Keeping code on its own line where possible helps with loaders that drop the incoming source map.
    const canBreak = source === home && /^$|[;{,]\s*$/.test(output.slice(-4))
    while (canBreak && lines.length <= fromLine) append('\n')
    for (const token of text.slice(start, end).match(TOKENS) ?? []) {
      if (token.trim()) {
        const steps = [
          column - last.column,
          file - last.file,
          fromLine - last.fromLine,
          fromColumn - last.fromColumn,
        ]
        lines.at(-1)!.push(steps.map(vlq).join(''))
        Object.assign(last, { column, file, fromLine, fromColumn })
      }
      append(token)
      fromColumn = token === '\n' ? 0 : fromColumn + token.length
      if (token === '\n') fromLine++
    }
  }

  function write(part: Code): void {
    if (typeof part === 'string') part.split(/(\n)/).forEach(append)
    else if ('source' in part) copy(part)
    else part.forEach(write)
  }

  write(code)
  const mappings = lines.map((segments) => segments.join(',')).join(';')
  const [sources, sourcesContent] = [files.map(({ path }) => path), files.map(({ text }) => text)]
  return { code: output, map: { version: 3, sources, sourcesContent, names: [], mappings } }
}
