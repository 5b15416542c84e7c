import type * as t from '@babel/types'
import type { ServedClass } from '../analysis/classes'
import type { ImportGraph } from '../analysis/imports'
import type { Project } from '../analysis/project'
import type { Reach } from '../analysis/reach'
import { faults, type Fault } from '../faults'
import { insert, quote, rangeOf, replace, wrap, type Code, type Edit } from '../output/code'
import { endOf, startOf, type Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { isFlag, propertiesOf, propertyOf, type Property } from '../syntax/values'

/** A place where a file hands code to a worker: a store, a tree of Vuex modules, or a function. */
export interface Site {
  node: Node
  reach: Reach
  /** The reach of the members and Vuex modules that other files define. */
  elsewhere?: Reach[]
  classes?: ServedClass[]
  /** `[key, value]` pairs for `serve`, each with a comma after it. */
  served: Code
  /** The changes to the file on the main thread. `worker` is the expression for `Bundled.worker`. */
  edits(worker: string): Edit[]
}

export interface Context {
  source: Source
  project: Project
  graph: ImportGraph
  faults: Fault[]
}

export const INLINE = `'inline'`

/** The property that src/bundled.ts reads. `rest` holds more fields, each with a comma after it. */
export function mark(worker: string, key: string, rest: Code = ''): Code {
  return [`[Symbol.for('pinia-offload.bundled')]: { worker: ${worker}, key: ${quote(key)}, `, rest, '}']
}

export const entry = (key: string, value: Code): Code => [`[${quote(key)}, `, value, '],']

/** Adds a mark to the `offload` of an options literal, giving it an `offload` if it has none. */
export function markLiteral(source: Source, options: t.ObjectExpression, property: Code): Edit[] {
  const offload = propertyOf(source, options, 'offload')
  const own = options.properties.find((node) => node === offload?.node)
  if (own?.type === 'ObjectProperty' && !own.shorthand)
    return wrap(own.value, '{ ...', [', ', property, ' }'])
  const marked = ['offload: { ', offload ? `...${source.textOf(offload.value)}, ` : '', property, ' }']
  if (own) return [replace(own, marked)]
  const last = options.properties.at(-1)
  return [last ? insert(endOf(last), [', ', marked]) : insert(startOf(options) + 1, marked)]
}

/** The same for options that may be a constant. That is copied, since several stores can share it. */
export function markOptions(source: Source, options: Node, property: Code): Edit[] {
  if (options.type === 'ObjectExpression') return markLiteral(source, options, property)
  const name = rangeOf(options)
  return [replace(options, ['{ ...', name, ', offload: { ...', name, '.offload, ', property, ' } }'])]
}

/** The entries of an `offload` option that are switched on. */
export function offloaded({ source, faults: found }: Context, offload?: Property): Property[] {
  const entries = propertiesOf(source, offload?.value).filter((each) => !isFlag(each, false))
  for (const { name, node } of entries) {
    if (name === undefined) found.push({ source, node, message: faults.hiddenOffload() })
  }
  return entries.filter(({ name }) => name !== undefined)
}
