/** Sends the calls that a setup store makes to its own offloaded functions through the store. */
import type * as t from '@babel/types'
import type { Member } from '../analysis/members'
import type { SetupScope } from '../analysis/reach'
import { insert, quote, wrap, type Edit } from '../output/code'
import { STAND_INS, substitute } from '../output/reached'
import { contains, startOf, unwrap, type Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'
import type { Context } from './site'
import { checkWaiting, runsOnMainThread } from './waiting'

const HELPERS = '__offloadHelpers'

/** @param definition The call of `defineStore`. */
export function redirectCalls(
  context: Context,
  definition: Node,
  setup: SetupScope,
  actions: Member[],
  returned: Node,
): Edit[] {
  const { source } = context
  const { fn } = setup
  const names = new Map<Binding, string>()
  for (const { name, value } of actions) {
    const binding = source.bindingOf(unwrap(value))
    if (binding?.scope === fn) names.set(binding, name!)
  }
  const isExposed = (use: Node): boolean => source.parentOf(source.parentOf(use)!) === returned
  const isInline = (use: Node): boolean => actions.some(({ node }) => contains(node, use))

  const edits: Edit[] = []
  const constants: string[] = []
  for (const [binding, name] of names) {
    const uses = binding.references.filter(
      (use) => !isExposed(use) && !isInline(use) && runsOnMainThread(source, use, fn, new Set(names.keys())),
    )
    if (uses.length === 0) continue
    // One constant for all uses, so that a listener can be removed again.
    const constant = `__offloaded_${binding.name}`
    constants.push(`const ${constant} = ${STAND_INS}().direct(${HELPERS}.offloaded(${quote(name)}));`)
    edits.push(...uses.map((use) => substitute(source, use, constant)))
    checkWaiting(context, setup, binding, uses, new Set(names.keys()))
  }
  if (edits.length === 0) return []
  return [
    ...wrap(definition, `${STAND_INS}().afterSetup(`, ')'),
    ...takeHelpers(source, fn, constants.join('')),
    ...edits,
  ]
}

/** Gives Pinia's helpers a name in the setup function, and puts `prelude` at the top of its body. */
function takeHelpers(source: Source, fn: t.Function, prelude: string): Edit[] {
  const [param] = fn.params
  const top = startOf(fn.body) + 1
  if (param?.type === 'Identifier') return [insert(top, `const ${HELPERS} = ${param.name};${prelude}`)]
  if (param) {
    const pattern = insert(startOf(param) + 1, `offloaded: ${HELPERS}_offloaded, `)
    return [pattern, insert(top, `const ${HELPERS} = { offloaded: ${HELPERS}_offloaded };${prelude}`)]
  }
  return [insert(source.text.indexOf('(', startOf(fn)) + 1, HELPERS), insert(top, prelude)]
}
