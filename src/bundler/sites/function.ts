import { createHash } from 'node:crypto'
import { ownerOfThis } from '../analysis/members'
import { Reach } from '../analysis/reach'
import { faults } from '../faults'
import { wrap } from '../output/code'
import { copyOf } from '../output/reached'
import { contains, descendantsOf, isFunction, type Call } from '../syntax/ast'
import { originOf, propertyOf, resolve } from '../syntax/values'
import { entry, mark, type Context, type Site } from './site'

/** The function given to `run`, `stream` or `useWorker`, if it is known at build time. */
export function functionSite({ source }: Context, call: Call, index: number): Site | undefined {
  const [node, ...rest] = call.arguments
  if (!node) return undefined
  const value = resolve(source, node)
  if (!isFunction(value) && !originOf(source, value)?.from) return undefined
  // `importScripts` does not exist in a module worker.
  if (rest.some((options) => propertyOf(source, options, 'scripts'))) return undefined

  const reach = new Reach(source).add(node)
  for (const use of descendantsOf(value).filter((each) => each.type === 'ThisExpression')) {
    const owner = ownerOfThis(source, use)
    if (!owner || !contains(value, owner)) reach.report(use, faults.captured('this'))
  }
  // With the text in the key, a page that is older than its worker gets an error and not another function.
  const key = `function ${index} ${createHash('sha256').update(source.textOf(node)).digest('hex').slice(0, 8)}`
  return {
    node,
    reach,
    served: entry(key, copyOf(reach, node)),
    edits: (worker) => wrap(node, 'Object.assign(', [', { ', mark(worker, key), ' })']),
  }
}
