/** A WeakMap cannot be mirrored, so each thread has its own. Finds those for which that is wrong. */
import { faults, type Fault } from '../faults'
import { ancestorsOf, calleeName, contains, isClass, isFunction, parentOf, type Node } from '../syntax/ast'
import { bindingOf, type Binding } from '../syntax/scope'
import { isAllowed } from '../syntax/source'
import { isMemo } from './changes'
import { unitOfMember } from './members'
import { isMain, type Member } from './stores'
import type { Analysis, Unit } from './unit'

/** The uses of a variable in all files of the app. */
const usesOf = ({ project }: Analysis, binding: Binding): Node[] => [
  ...binding.references.filter((use) => !parentOf(use)!.type.startsWith('Export')),
  ...project.usesElsewhere(binding, true),
]

/** Whether only offloaded code leads to a node. */
function isOnlyOffloaded(analysis: Analysis, node: Node, seen = new Set<Binding>()): boolean {
  const { entries, hasScope, place, project, stores } = analysis
  const isOffloaded = ({ name, value }: Member): boolean =>
    contains(project.follow(value), node) &&
    !isMain(stores.own!, name) &&
    stores.own!.offload.some((entry) => entry.name === name)
  if (hasScope ? stores.own?.members.some(isOffloaded) : contains(place, node)) return true
  if (ancestorsOf(node).some((up) => entries.has(up))) return true
  const holder = ancestorsOf(node)
    .map((up) => bindingOf('id' in up ? up.id : undefined))
    .find((each) => isFunction(each?.value) || isClass(each?.value))
  if (!holder || seen.has(holder)) return !!holder
  seen.add(holder)
  const uses = usesOf(analysis, holder)
  const isOpen = stores.own?.setup === holder.value || (uses.length === 0 && !!stores.setUpWith(holder))
  return !isOpen && uses.every((use) => isOnlyOffloaded(analysis, use, seen))
}

/** A use that the page can come to, of a WeakMap that is more than a memo. */
function pageUseOf(analysis: Analysis, binding: Binding): Node | undefined {
  if (calleeName(binding.value) !== 'WeakMap' || isAllowed(binding.declaration)) return undefined
  const uses = usesOf(analysis, binding)
  return isMemo(uses) ? undefined : uses.find((use) => !isOnlyOffloaded(analysis, use))
}

/** Whether `other` is a member that is taken along only because the unit hands its store on. */
const isPrecaution = (analysis: Analysis, { members, keys }: Unit, other: Unit): boolean =>
  keys.length > 0 &&
  [...members].some(
    (member) => unitOfMember(analysis, member) === other && !keys.some(([, key]) => key === member.name),
  )

/** These are no faults of a unit, which would send its function to the page, where a row may be another key. */
export function splitWeakMaps(analysis: Analysis, roots: Unit[]): Fault[] {
  const found: Fault[] = []
  const units = new Set(roots)
  for (const unit of units) {
    for (const [other, node] of unit.needs) {
      if (!isPrecaution(analysis, unit, other)) units.add(other)
      const use = other.binding && pageUseOf(analysis, other.binding)
      if (use) found.push({ node, message: faults.splitWeakMap(other.binding!.name, use) })
    }
  }
  return found
}
