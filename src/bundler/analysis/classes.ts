/** Chooses the classes whose instances keep their methods in a worker. */
import type { Code } from '../output/code'
import { needsPage } from '../project/platform'
import { calleeName, isClass, keyOf, parentOf, type Node } from '../syntax/ast'
import { bindingsIn, type Binding } from '../syntax/scope'
import { sourceOf, type Source } from '../syntax/source'
import { callOf } from '../syntax/usage'
import { isInState, propertiesOf, propertyOf, vueCallOf, wordsIn, type Property } from '../syntax/values'
import { SETTINGS, setUpOf } from './packages'
import { pageCode, pageName } from './page-code'
import { reach, Unit, works, type Analysis } from './unit'

export interface ServedClass {
  name: string
  /** What the worker needs for it, and the page. */
  unit: Unit
  binding?: Binding
  onPage: Code
}

/** A package cannot be looked into. Its export counts if it is a known one, or is used as a class for such code. */
function isConstructor({ origin, references, scope }: Binding, isReached: boolean): boolean {
  const { from, name } = origin!
  const isMade = (use: Node, call = callOf(use)): boolean =>
    call?.type === 'NewExpression' && vueCallOf(parentOf(call)) !== 'markRaw' && (isReached || isInState(use))
  const isTested = (use: Node): boolean => isReached && parentOf(use)?.type === 'BinaryExpression'
  const isKnown = (from in SETTINGS || from === 'luxon') && name !== '*'
  return (
    !needsPage(origin!, sourceOf(scope).path) &&
    (isKnown || references.some((use) => isMade(use) || isTested(use)))
  )
}

/**
 * An action that calls `row.price.add(1)` never names the class. So beside those that the code reaches, one counts
 * if the files in use import it, for its type too, and the code mentions one of its methods.
 */
export function classesOf(analysis: Analysis, starts: Unit[], offload: Property[]): ServedClass[] {
  const { project, names, place } = analysis
  const served = new Map<Binding | Node, ServedClass>()
  const isInUse = (node: Node, words: Set<unknown>, reached: Set<Node>): boolean =>
    isClass(node) &&
    (reached.has(node) ||
      node.body.body.some((part) => part.type === 'ClassMethod' && !part.static && words.has(keyOf(part))) ||
      (!!node.superClass && isInUse(project.follow(node.superClass), words, reached)))

  for (let count = -1; count !== served.size;) {
    count = served.size
    const units = [...reach([...starts, ...[...served.values()].map(({ unit }) => unit)]).keys()]
    const reached = new Set(units.map(({ node }) => node))
    const words = new Set(['toString', 'valueOf', 'toJSON', ...units.flatMap(({ node }) => wordsIn(node))])
    const near = new Set([place, ...starts.map(({ node }) => node)].map(sourceOf))
    const imported = (source: Source): Source[] =>
      source.specifiers.flatMap((from) => project.load(from, source) ?? [])
    const candidates = [...new Set([...near, ...[...near].flatMap(imported)])].flatMap((source) => [
      ...bindingsIn(source.program).filter(
        ({ scope, origin }) => (!origin || near.has(source)) && scope === source.program,
      ),
      ...project.exportsOf(source).values(),
    ])
    const used = units.flatMap(({ binding, imports }) => [...imports, ...(binding ? [binding] : [])])
    for (const binding of new Set([...used, ...candidates].map((each) => project.trace(each)!))) {
      const { origin, value, declaration, scope } = binding
      const isMadeByPackage = used.includes(binding) && value && /^(?:clone|another)$/.test(calleeName(value))
      const isWanted = origin
        ? !project.namespaceOf(binding) && isConstructor(binding, used.includes(binding))
        : isMadeByPackage || (value && isInUse(value, words, reached))
      if (!isWanted || served.has(binding)) continue
      const unit = new Unit(declaration, false)
      if (origin) unit.imports.add(binding)
      for (const other of origin
        ? setUpOf(analysis, binding).statements
        : [analysis.unitOf(declaration, false, binding)])
        unit.need(other, declaration)
      const onPage = pageName(analysis, unit, binding, scope)
      if (works(unit))
        served.set(binding, { name: names.label(names.of(binding), binding.name), unit, binding, onPage })
    }
  }
  for (const { name, value } of offload.flatMap((entry) =>
    propertiesOf(propertyOf(entry.value, 'classes')?.value),
  )) {
    const unit = analysis.unitOf(value, false)
    if (name) served.set(value, { name, unit, onPage: pageCode(analysis, unit, value) })
  }
  return [...served.values()]
}
