import { createHash } from 'node:crypto'
import { analyse } from '../analysis'
import { wrap } from '../output/code'
import { isFunction, type Call } from '../syntax/ast'
import { textOf } from '../syntax/source'
import { originOf, propertyOf, resolve } from '../syntax/values'
import { MARK, type Context, type Site } from './site'

/** The function given to `run`, `stream` or `useWorker`, if it is known at build time. */
export function functionSite({ project, names }: Context, call: Call, index: number): Site | undefined {
  const [node, ...rest] = call.arguments
  if (!node || (!isFunction(resolve(node)) && !originOf(resolve(node))?.from)) return undefined
  // `importScripts` does not exist in a module worker.
  if (rest.some((options) => propertyOf(options, 'scripts'))) return undefined

  const analysis = analyse(project, names, call, false)
  const fn = analysis.unitOf(node, false)
  // With the text in the key, a page that is older than its worker gets an error and not another function.
  const key = `function ${index} ${createHash('sha256').update(textOf(node)).digest('hex').slice(0, 8)}`
  const module = { key, members: [], roots: new Map([[key, fn]]) }
  return {
    analysis,
    fn,
    modules: [module],
    classes: [],
    edits: (mark) => wrap(node, 'Object.assign(', [`, { ${MARK}`, mark(module), ' })']),
  }
}
