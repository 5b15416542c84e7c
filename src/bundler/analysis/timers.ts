/** Each thread numbers its own timers. An id that leaves its variable is marked, so that the right thread clears it. */
import { quote, SCOPE, standIn } from '../output/code'
import { calleeName, contains, parentOf, type Node } from '../syntax/ast'
import { bindingOf, type Binding } from '../syntax/scope'
import { isAllowed } from '../syntax/source'
import { assignedTo, callOf, isAssigned, isDiscarded } from '../syntax/usage'
import { initOf } from '../syntax/values'
import type { Unit } from './unit'

const SETS = /^(?:set(?:Timeout|Interval)|requestAnimationFrame)$/
const CLEARS = /^(?:clear(?:Timeout|Interval)|cancelAnimationFrame)$/

/** Whether a variable of the unit holds only timers that are set there, and hands them to no other code. */
export function isLocalTimer(unit: Unit, binding?: Binding): boolean {
  if (!binding || binding.isParameter || !contains(unit.node, binding.scope)) return false
  const values = [initOf(binding) ?? [], binding.references.filter(isAssigned).map(assignedTo)].flat()
  const isKept = (use: Node, parent = parentOf(use)!): boolean =>
    isAssigned(use) || CLEARS.test(calleeName(parent)) || /^(?:If|Unary|Binary)/.test(parent.type)
  const isSetHere = values.length > 0 && values.every((value) => SETS.test(calleeName(value)))
  return isSetHere && binding.references.every((use) => isKept(use))
}

/** What takes the place of the global `name` at `use`, if that sets or clears a timer whose id other code can have. */
export function timerFor(unit: Unit, use: Node, name: string): string | undefined {
  const call = callOf(use)
  if (!unit.isScoped) return undefined
  if (call && SETS.test(name)) {
    const holder = parentOf(call) as { id?: Node; left?: Node }
    const isLocal = isDiscarded(call) || isLocalTimer(unit, bindingOf(holder.id ?? holder.left))
    return isLocal ? undefined : `${standIn('timerSetter')}(${name})`
  }
  if (!CLEARS.test(name) || isLocalTimer(unit, bindingOf(call?.arguments[0]))) return undefined
  if (isAllowed(use)) return `${standIn('timerClearer')}(${name}, ${name})`
  // Not counted in `callsPage`: code that went to the page for it would take the worker's own ids there.
  unit.page.set(name, `(_) => ${name}(_)`)
  return `${standIn('timerClearer')}(${name}, (_) => ${SCOPE}.page(${quote(name)}, _))`
}
