import type { Names } from '../output/names'
import type { Project } from '../project/project'
import type { Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import { findChanges, type Changes } from './changes'
import { sortOf } from './sort'
import { Stores } from './stores'
import { Unit, type Analysis, type Sort } from './unit'
import { Walk } from './walk'

/** Starts the analysis of one store or function. Each answer is worked out when it is first asked for. */
export function analyse(project: Project, names: Names, place: Node, hasScope = true): Analysis {
  const [plain, scoped] = [new Map<Node, Unit>(), new Map<Node, Unit>()]
  const sorts = new Map<Binding, Sort>()
  const changes = new Map<Binding, Changes>()
  const analysis: Analysis = {
    project,
    names,
    place,
    hasScope,
    stores: new Stores(project),
    offloaded: new Set(),
    entries: new Set(),
    unitOf(node, isScoped, binding) {
      const units = isScoped ? scoped : plain
      if (units.has(node)) return units.get(node)!
      const unit = new Unit(node, isScoped, binding)
      units.set(node, unit)
      new Walk(analysis, unit).run()
      return unit
    },
    sortOf(binding) {
      // Code that refers to itself is taken to work until its own sorting says otherwise.
      if (!sorts.has(binding)) sorts.set(binding, 'code').set(binding, sortOf(analysis, binding))
      return sorts.get(binding)!
    },
    changesOf(binding) {
      if (!changes.has(binding)) changes.set(binding, findChanges(project, binding))
      return changes.get(binding)!
    },
  }
  return analysis
}
