/** Finds the names that a function's text takes from outside. With no parser, it errs towards finding too few. */

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|'(?:\\[^]|[^'\\\n])*'|"(?:\\[^]|[^"\\\n])*"/
const REG_EXP = /(?<=(?:[(,=:[!&|?{;>]|\breturn)\s*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n])+\/\w*/
const OTHER_TOKEN = /[\p{ID_Continue}$]+|=>|\.\.\.|\?\.|&&|\|\||[=!<>]=+|\S/u

const WORD = /^[\p{ID_Start}$_]/u
const DECLARES = /^(const|let|var|function|class)$/
const TAKES_CONDITION = /^(if|for|while|switch|await)$/

/** Strings, regular expressions and the text of templates become `''`. */
function tokensOf(source: string): string[] {
  const [token, text] = [
    new RegExp(`(${COMMENT_OR_STRING.source}|${REG_EXP.source})|${OTHER_TOKEN.source}`, 'gu'),
    /(?:\\[^]|[^`\\])*?(`|\$\{)/y,
  ]
  const tokens: string[] = []
  /** For each open brace, whether it is a template's. */
  const braces: boolean[] = []
  for (let match; (match = token.exec(source));) {
    const [found, literal] = match
    if (found === '{') braces.push(false)
    if (found === '`' || (found === '}' && braces.pop())) {
      text.lastIndex = token.lastIndex
      const end = text.exec(source)?.[1]
      if (!end) break
      if (end !== '`') braces.push(true)
      token.lastIndex = text.lastIndex
      tokens.push("''")
    } else if (!literal) tokens.push(found)
    else if (!/^\/[/*]/.test(literal)) tokens.push("''")
  }
  return tokens
}

/** Every word of the left side of a declaration, or of a list of parameters. */
function boundIn(tokens: string[]): Set<string> {
  const bound = new Set<string>()
  const opened: number[] = []
  /** The depths of brackets at which a declaration may go on after a comma. */
  const declaring = new Set<number>()
  const startsBinding = (at: number): boolean =>
    DECLARES.test(tokens[at - 1]) || (tokens[at - 1] === ',' && declaring.has(opened.length))
  tokens.forEach((token, at) => {
    const next = tokens[at + 1]
    if (DECLARES.test(token) && token !== 'function' && token !== 'class') declaring.add(opened.length)
    else if (token === ';') declaring.delete(opened.length)
    else if (/^[([{]$/.test(token)) opened.push(at)
    else if (/^[)\]}]$/.test(token)) {
      declaring.delete(opened.length)
      const start = opened.pop() ?? at
      const before = tokens[start - 1] ?? ''
      const isParameters = token === ')' && (next === '=>' || (next === '{' && !TAKES_CONDITION.test(before)))
      // The name of a method is no use of a variable either.
      if (isParameters || startsBinding(start))
        for (const each of tokens.slice(Math.max(0, start - 1), at)) bound.add(each)
    } else if (startsBinding(at) || next === '=>') bound.add(token)
  })
  return bound
}

/** One use of a name, with the tokens around it. */
export interface Use {
  name: string
  /** `if(` counts as one. */
  before: string
  after: string[]
}

export function freeNamesIn(source: string): Use[] {
  const tokens = tokensOf(source)
  const bound = boundIn(tokens)
  return tokens.flatMap((name, at) => {
    const [before = '', after] = [tokens[at - 1], tokens.slice(at + 1, at + 4)]
    const isKey = /^(\??\.|#)$/.test(before) || (after[0] === ':' && /^[{,]$/.test(before))
    if (!WORD.test(name) || isKey || bound.has(name)) return []
    return { name, before: tokens[at - 2] === 'if' ? 'if(' : before, after }
  })
}
