/** Copies an expression to where the page's side of a store is printed, which may be in another file. */
import { faults } from '../faults'
import { edited, rangeOf, replace, standIn, substitute, textFor, type Code } from '../output/code'
import { ancestorsOf, contains, descendantsOf, isFunction, type Node } from '../syntax/ast'
import { bindingOf, bindingsIn, referencesIn, type Binding } from '../syntax/scope'
import { sourceOf, textOf } from '../syntax/source'
import type { Analysis, Unit } from './unit'

/** The names of the file that the page's side can see, innermost last. */
function isVisible({ place }: Analysis, binding: Binding): boolean {
  const scopes = [place, ...ancestorsOf(place)]
  const inner = scopes.slice(0, Math.max(0, scopes.indexOf(binding.scope)))
  const hides = ({ name, scope }: Binding): boolean => name === binding.name && inner.includes(scope)
  return scopes.includes(binding.scope) && !(inner.some(isFunction) && bindingsIn(inner.at(-1)!).some(hides))
}

/** How the page's side names a variable. */
export function pageName(analysis: Analysis, unit: Unit, binding: Binding, use: Node): Code {
  if (isVisible(analysis, binding)) return binding.name
  if (binding.scope.type === 'Program') {
    unit.onPage.add(binding)
    return analysis.names.onPage(binding)
  }
  const store = analysis.stores.setUpWith(binding)
  if (store?.opener && store.returned && !binding.isParameter) {
    unit.onPage.add(binding)
    return [standIn('variablesOf'), '(', pageCode(analysis, unit, store.opener.callee), `()).${binding.name}`]
  }
  unit.report(use, faults.captured(binding.name))
  return binding.name
}

/**
 * @param inputs The parts that the worker works out. They become `_0`, `_1` and so on.
 * @param isGiven Tells the variables that the code around the copy declares.
 */
export function pageCode(
  analysis: Analysis,
  unit: Unit,
  node: Node,
  inputs: Node[] = [],
  isGiven: (binding: Binding) => boolean = () => false,
): Code {
  const source = sourceOf(node)
  const edits = inputs.map((input, index) => substitute(input, `_${index}`))
  const isKept = (use: Node): boolean => !inputs.some((input) => contains(input, use))
  const renamed = referencesIn(node).flatMap((use) => {
    const binding = bindingOf(use)
    if (!binding || !isKept(use) || contains(node, binding.scope) || isGiven(binding)) return []
    return (use === node ? replace : substitute)(use, pageName(analysis, unit, binding, use))
  })
  const others = descendantsOf(node).flatMap((use) => {
    const store = use.type === 'ThisExpression' && isKept(use) && analysis.stores.at(use)
    const opener = store && store !== analysis.stores.own && store.opener
    return opener ? replace(use, [pageCode(analysis, unit, opener.callee), '()']) : []
  })
  // The file that gets the copy may be JavaScript.
  const casts = descendantsOf(node).flatMap((cast) =>
    /^TS(?:As|Satisfies|NonNull)/.test(cast.type) && 'expression' in cast
      ? { start: (cast.expression as Node).end!, end: cast.end! }
      : [],
  )
  const types = [...casts, ...source.types].map(({ start, end }) => ({ start: start!, end: end!, code: '' }))
  return edited(rangeOf(node), [...edits, ...renamed, ...others, ...types])
}

/** Lists an expression of the page among the unit's data, and gives its name there. */
export function addData(analysis: Analysis, unit: Unit, node: Node, get: Code, canSet = false): string {
  const name = analysis.names.label(textFor(get), textOf(node))
  unit.data.set(name, ['{ get: () => ', get, canSet ? [', set: (_) => (', get, ' = _)'] : '', ' }'])
  return name
}
