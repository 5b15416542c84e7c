import type * as t from '@babel/types'
import type { ServedClass } from '../analysis/classes'
import { addMember } from '../analysis/members'
import type { Member } from '../analysis/stores'
import { Unit, type Analysis } from '../analysis/unit'
import { faults, type Fault } from '../faults'
import { insert, rangeOf, replace, wrap, type Code, type Edit } from '../output/code'
import type { Names } from '../output/names'
import type { Project } from '../project/project'
import { calleeName, descendantsOf, isCall, isFunction, type Node } from '../syntax/ast'
import { sourceOf, textOf } from '../syntax/source'
import { isAwaited, isDiscarded } from '../syntax/usage'
import { isLiteral, propertyOf, type Property } from '../syntax/values'

/** A Pinia store, a Vuex module or a function, as the worker serves it. */
export interface Module {
  key: string
  members: Member[]
  setup?: t.Function
  /** For each offloaded member, a unit that needs all that it may come to run. */
  roots: Map<string, Unit>
}

/** A place where a file hands code to a worker: a store, a tree of Vuex modules, or a function. */
export interface Site {
  analysis: Analysis
  modules: Module[]
  classes: ServedClass[]
  /** For a Pinia store: the `defineStore` that is called, unless it is one of the app's own around ours. */
  callee?: Node
  /** For `run` and the like. */
  fn?: Unit
  /** The changes to the file on the page. `mark` gives the value of `Bundled` for a module. */
  edits(mark: (module: Module) => Code): Edit[]
}

export interface Context {
  project: Project
  names: Names
  faults: Fault[]
}

export const rootsOf = ({ modules, classes }: Site): Unit[] => [
  ...modules.flatMap(({ roots }) => [...roots.values()]),
  ...classes.map(({ unit }) => unit),
]

export const MARK = `[Symbol.for('pinia-offload.bundled')]: `

/** Adds a mark to the `offload` of an options object. A constant is copied, since several stores can share it. */
export function markOptions(options: Node, mark: Code): Edit[] {
  const property = [MARK, mark]
  if (options.type !== 'ObjectExpression')
    return [
      replace(options, [
        '{ ...',
        rangeOf(options),
        ', offload: { ...',
        rangeOf(options),
        '.offload, ',
        property,
        ' } }',
      ]),
    ]
  const offload = propertyOf(options, 'offload')
  const own = options.properties.find((node) => node === offload?.node)
  if (own?.type === 'ObjectProperty' && !own.shorthand)
    return wrap(own.value, '{ ...', [', ', property, ' }'])
  const marked = ['offload: { ', offload ? `...${textOf(offload.value)}, ` : '', property, ' }']
  if (own) return [replace(own, marked)]
  const last = options.properties.at(-1)
  return [last ? insert(last.end!, [', ', marked]) : insert(options.start! + 1, marked)]
}

/** The names that some entries of `offload` send to a worker. */
export function offloadedNames(context: Context, entries: Property[]): string[] {
  for (const { name, node } of entries) {
    if (name === undefined) context.faults.push({ node, message: faults.hiddenOffload() })
  }
  return entries.flatMap((entry) => (entry.name === undefined || isLiteral(entry, 'main') ? [] : entry.name))
}

/** An offloaded action gives a promise anyway. So it may wait for the page, unless other code counts on its end. */
export function noteEntries(
  { project, offloaded, entries }: Analysis,
  members: Member[],
  names: string[],
): void {
  for (const { name, group, value } of members) {
    const given = project.follow(value)
    const fn = project.follow(propertyOf(given, 'handler')?.value ?? given)
    if (group !== 'actions' || !names.includes(name!) || !isFunction(fn) || fn.generator) continue
    offloaded.add(fn)
    const calls = descendantsOf(sourceOf(fn).program).filter(
      (node) => isCall(node) && calleeName(node) === name,
    )
    const isOwn = (call: Node): boolean => /^(?:this\.)?[\w$]+\(/.test(textOf(call))
    if (!calls.some((call) => isOwn(call) && !isAwaited(call) && isDiscarded(call))) entries.add(fn)
  }
}

/** A unit that stands for a call of one member. A spread may hold that, or anything that it uses. */
export function rootFor(analysis: Analysis, members: Member[], name: string): Unit {
  const own = members.filter((member) => member.name === name)
  const root = new Unit(own[0]?.node ?? analysis.place, true)
  for (const member of own.length > 0 ? own : members.filter((each) => each.name === undefined))
    addMember(analysis, root, member, member.node)
  return root
}
