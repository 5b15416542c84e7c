import { descendantsOf, isAccess, isFunction, keyOf, type Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { statementOf } from './timing'

const PAGE_GLOBALS = new Set([
  ...['window', 'document', 'localStorage', 'sessionStorage', 'history', 'location', 'screen'],
  ...['alert', 'confirm', 'prompt', 'matchMedia', 'getComputedStyle', 'DOMParser', 'Image', 'Audio'],
  ...['innerWidth', 'innerHeight', 'devicePixelRatio', 'requestIdleCallback', 'HTMLElement', 'Element'],
])

/** A worker has a `location`, but it is that of its script. These parts agree with the page's. */
const SAME_IN_A_WORKER = new Set(['origin', 'protocol', 'host', 'hostname', 'port'])

/** The global of the page that a use of a name reads: `document` for both `document` and `globalThis.document`. */
export function pageGlobalAt(source: Source, use: Node): string | undefined {
  if (use.type !== 'Identifier' || source.bindingOf(use) || source.isAllowed(use)) return undefined
  const parent = source.parentOf(use)
  const isQualified = (use.name === 'globalThis' || use.name === 'self') && isAccess(parent)
  const name = isQualified ? keyOf(parent) : use.name
  const next = isQualified ? source.parentOf(parent) : parent
  if (name === 'location' && isAccess(next) && SAME_IN_A_WORKER.has(keyOf(next) ?? '')) return undefined
  return PAGE_GLOBALS.has(name ?? '') ? name : undefined
}

/** Whether a use of a page's global is safe from throwing in a worker, since the code tests for one first. */
export function isGuarded(source: Source, use: Node): boolean {
  const isTest = (node: Node): boolean =>
    node.type === 'UnaryExpression' && node.operator === 'typeof' && !!pageGlobalAt(source, node.argument)
  const ancestors = source.ancestorsOf(use)
  const nearby = ancestors.find(isFunction) ?? statementOf(source, use, source.program)
  const conditions = ancestors.flatMap((up) => ('test' in up && up.test ? [up.test] : []))
  const flags = conditions
    .flatMap((condition) => source.referencesIn(condition))
    .flatMap((name) => source.bindingOf(name)?.declarations ?? [])
  const isQualified = use.type === 'Identifier' && !PAGE_GLOBALS.has(use.name)
  return isQualified || [nearby, ...conditions, ...flags].some((node) => descendantsOf(node).some(isTest))
}
