import { tagOf } from '../protocol/cloneable'
import { noSource } from '../errors/pool'
import type { AnyFunction } from '../protocol/messages'
import { withoutTooling } from './tooling'

/** What matters before a parameter list: strings and comments (to skip), brackets, `=>`, and its `(`. */
const TOKEN = /(["'`])(?:\\.|(?!\1).)*\1|\/\*[^]*?\*\/|\/\/.*|=>|[[\](]/g
const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g

const sources = new WeakMap<AnyFunction, string>()

/** A method's text is no expression, and a computed name cannot be computed again. So its name is dropped. */
function toExpression(fn: AnyFunction, text: string): string {
  const kind = tagOf(fn)
  const prefix = kind.includes('Async') ? 'async' : ''
  let depth = 0
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === '[') depth++
    else if (token === ']') depth--
    else if (!depth && token === '=>') break
    else if (!depth && token === '(') {
      const head = text.slice(0, index).replace(COMMENT, ' ').trim()
      if (head === prefix || /^((async\s+)?function[\s*]|class[\s{])/.test(head)) break
      return `${prefix} function${kind.includes('Generator') ? '*' : ''}${text.slice(index)}`
    }
  }
  return text
}

/** An expression that evaluates to a copy of `fn`. Throws `INVALID_CALL` for a bound or native function. */
export function sourceOf(fn: AnyFunction): string {
  let source = sources.get(fn)
  if (!source) {
    let text = Function.prototype.toString.call(fn)
    if (/\{\s*\[native code\]\s*\}$/.test(text)) throw noSource(fn.name)
    if (process.env.NODE_ENV !== 'production') text = withoutTooling(text)
    sources.set(fn, (source = toExpression(fn, text)))
  }
  return source
}
