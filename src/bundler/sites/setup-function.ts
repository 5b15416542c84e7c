/** Changes a setup function on the page: it lists what its members use, and reaches offloaded ones through the store. */
import type * as t from '@babel/types'
import type { Analysis } from '../analysis/unit'
import { insert, quote, standIn, substitute, wrap, type Code, type Edit } from '../output/code'
import { contains, outer, parentOf, type Node } from '../syntax/ast'
import { bindingOf, type Binding } from '../syntax/scope'
import { sourceOf } from '../syntax/source'
import { resolve } from '../syntax/values'
import type { Context } from './site'
import { checkWaiting, runsOnPage } from './waiting'

const HELPERS = '__offloadHelpers'

/** @param definition The call of `defineStore`. */
export function setupEdits(
  context: Context,
  { stores }: Analysis,
  definition: Node,
  names: string[],
): (uses: Code) => Edit[] {
  const { setup: fn, members, returned } = stores.own as Required<NonNullable<typeof stores.own>>
  const offloaded = members.filter(({ name }) => names.includes(name!))
  const actions = new Map<Binding, string>()
  const edits: Edit[] = []
  for (const { name, group, value } of offloaded) {
    const binding = bindingOf(value)
    if (binding?.scope !== fn) continue
    if (group === 'actions') actions.set(binding, name!)
    else edits.push(...wrap(outer(resolve(value)), `${HELPERS}.getter(${quote(name!)}, `, ')'))
  }

  const constants: string[] = []
  const isDirect = (use: Node): boolean =>
    parentOf(parentOf(use)!) !== returned &&
    !offloaded.some(({ node }) => contains(node, use)) &&
    runsOnPage(use, fn, new Set(actions.keys()))
  for (const [binding, name] of actions) {
    const uses = binding.references.filter(isDirect)
    if (uses.length === 0) continue
    // One constant for all uses, so that a listener can be removed again.
    const constant = `__offloaded_${binding.name}`
    constants.push(`const ${constant} = ${standIn('direct')}(${HELPERS}.offloaded(${quote(name)}));`)
    edits.push(...uses.map((use) => substitute(use, constant)))
    context.faults.push(...checkWaiting(stores, binding, uses, new Set(actions.keys())))
  }
  if (constants.length > 0) edits.push(...wrap(definition, `${standIn('afterSetup')}(`, ')'))
  return (uses) => [...takeHelpers(fn, [`${HELPERS}.uses(`, uses, ');', constants]), ...edits]
}

/** Gives Pinia's helpers a name in the setup function, and puts `prelude` at the top of its body. */
function takeHelpers(fn: t.Function, prelude: Code): Edit[] {
  const [param] = fn.params
  const taken = ['uses', 'getter', 'offloaded'].map((name) => `${name}: ${HELPERS}_${name}, `).join('')
  const helpers = param?.type === 'Identifier' ? param.name : `{ ${taken}}`
  const top = [param ? `const ${HELPERS} = ${helpers};` : '', prelude]
  return [
    ...(param ? [] : [insert(sourceOf(fn).text.indexOf('(', fn.start!) + 1, HELPERS)]),
    ...(param?.type === 'ObjectPattern' ? [insert(param.start! + 1, taken)] : []),
    ...(fn.body.type === 'BlockStatement'
      ? [insert(fn.body.start! + 1, top)]
      : wrap(fn.body, ['{ ', top, 'return '], ' }')),
  ]
}
