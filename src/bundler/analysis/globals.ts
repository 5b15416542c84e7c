import { descendantsOf, isAccess, isFunction, keyOf, type Node } from '../syntax/ast'
import type { Reference } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { statementOf } from './timing'

const PAGE_GLOBALS = new Set([
  ...['window', 'document', 'localStorage', 'sessionStorage', 'history', 'location', 'screen'],
  ...['alert', 'confirm', 'prompt', 'matchMedia', 'getComputedStyle', 'DOMParser', 'Image'],
])

/** A worker has a `location`, but it is that of its script. These parts agree with the page's. */
const SAME_IN_A_WORKER = new Set(['origin', 'protocol', 'host', 'hostname', 'port'])

/** Whether a name is a global of the page, used with no `typeof` test for one in the same function. */
export function needsPage(source: Source, use: Reference): boolean {
  if (!isPageGlobal(source, use) || source.isAllowed(use)) return false
  const parent = source.parentOf(use)
  if (use.name === 'location' && isAccess(parent) && SAME_IN_A_WORKER.has(keyOf(parent) ?? '')) return false
  const ancestors = source.ancestorsOf(use)
  const isTest = (node: Node): boolean =>
    node.type === 'UnaryExpression' && node.operator === 'typeof' && isPageGlobal(source, node.argument)
  const nearby = ancestors.find(isFunction) ?? statementOf(source, use, source.program)
  const conditions = ancestors.flatMap((up) => ('test' in up && up.test ? [up.test] : []))
  const flags = conditions
    .flatMap((condition) => source.referencesIn(condition))
    .flatMap((name) => source.bindingOf(name)?.declarations ?? [])
  return ![nearby, ...conditions, ...flags].some((node) => descendantsOf(node).some(isTest))
}

const isPageGlobal = (source: Source, node: Node): boolean =>
  node.type === 'Identifier' && PAGE_GLOBALS.has(node.name) && !source.bindingOf(node)
