/** Splits an expression that needs the page into the inputs that the worker works out, and the page's copy of the rest. */
import { faults } from '../faults'
import type { Code } from '../output/code'
import {
  childrenOf,
  contains,
  descendantsOf,
  functionAround,
  isCallOrNew,
  isFunction,
  unwrap,
  type Node,
} from '../syntax/ast'
import { bindingOf, isRoot, references, type Binding } from '../syntax/scope'
import { callOf, chainFrom } from '../syntax/usage'
import { changes } from './changes'
import { pageCode } from './page-code'
import type { Analysis, Unit } from './unit'

/** What the walk knows, and a cut has to ask. */
export interface Cutter {
  analysis: Analysis
  unit: Unit
  goesToPage(use: Node): boolean
  /** Whether a local variable is only a short name for something of the page, as in `const toast = useToast()`. */
  isAlias(binding: Binding): boolean
  /** Whether a use calls what a page call has given, as `hide()` and `loading.close()` do. */
  callsHandle(use: Node): boolean
  /** Set where the worker is done with its variables, so that the page may change what they hold. */
  outlastsCall?: boolean
}

const waitsIn = (node: Node): Node[] =>
  descendantsOf(node).filter(
    (each) => /^(?:Await|Yield)/.test(each.type) && functionAround(each) === functionAround(node),
  )

/** The parts of a page expression that the worker works out. The rest, with its callbacks, stays on the page. */
export function inputsOf(cutter: Cutter, node: Node): Node[] {
  const within = (each: Node): Node[] => inputsOf(cutter, unwrap(each))
  const isOfPage = (each: Node): boolean => {
    if (isFunction(each)) return true
    const root = descendantsOf(each).find(isRoot)
    const binding = bindingOf(each)
    const isOuterFunction =
      binding &&
      !contains(cutter.unit.node, binding.scope) &&
      isFunction(cutter.analysis.project.follow(each))
    if (isOuterFunction || (root && chainFrom(root).includes(each) && cutter.goesToPage(root))) return true
    // The page's copy would keep the branches, and cannot wait in them.
    if (/^(?:Logical|Conditional|Assignment)/.test(each.type) && waitsIn(each).length > 0) return false
    if (each.type === 'AssignmentExpression') return isOfPage(unwrap(each.left))
    if (each.type === 'UpdateExpression') return isOfPage(unwrap(each.argument))
    const isHolder =
      /^(?:(?:Object|Array|Binary|Logical|Conditional)Expression|TemplateLiteral|ObjectProperty)$/
    return isHolder.test(each.type) && childrenOf(each).map(unwrap).some(isOfPage)
  }
  const input = (each: Node): Node[] => {
    if (each.type === 'SpreadElement') return input(each.argument)
    if (each.type === 'TemplateElement') return []
    return isOfPage(unwrap(each)) || each.type === 'ObjectProperty' ? within(each) : [each]
  }
  if (isFunction(node)) return []
  if (isCallOrNew(node)) return [...within(node.callee), ...node.arguments.flatMap(input)]
  if ('object' in node && 'computed' in node)
    return [...within(node.object), ...(node.computed ? input(node.property) : [])]
  if (node.type === 'ObjectProperty') return [...(node.computed ? input(node.key) : []), ...input(node.value)]
  // A branch must not be worked out unless it is taken.
  if (node.type === 'AssignmentExpression')
    return [...within(node.left), ...(/^(?:\|\||&&|\?\?)=/.test(node.operator) ? [] : input(node.right))]
  if (node.type === 'LogicalExpression') return input(node.left)
  if (node.type === 'ConditionalExpression') return input(node.test)
  return 'argument' in node ? within(node.argument!) : childrenOf(node).flatMap(input)
}

/** The page's copy of an expression, and the worker's variables that it uses besides `inputs`. */
export function copyForPage(cutter: Cutter, node: Node, inputs: Node[]): { code: Code; locals: Binding[] } {
  const { analysis, unit, isAlias } = cutter
  const kept = descendantsOf(node).filter((each) => !inputs.some((input) => contains(input, each)))
  for (const wait of waitsIn(node)) if (kept.includes(wait)) unit.report(wait, faults.waitOnPage(node))
  const locals = new Set<Binding>()
  for (const use of kept) {
    unit.taken.add(use)
    const binding = references.get(use)
    const store = use.type === 'ThisExpression' ? analysis.stores.at(use) : undefined
    if (use.type === 'ThisExpression' && store !== analysis.stores.own && !store?.opener)
      unit.report(use, faults.captured('this'))
    if (!binding || !contains(unit.node, binding.scope) || contains(node, binding.scope)) continue
    locals.add(binding)
    const isShared =
      !cutter.outlastsCall && (callOf(use) || isFunction(binding.value) || changes(analysis.project, use))
    if (isShared && !isAlias(binding) && !cutter.callsHandle(use))
      unit.report(use, faults.localOnPage(binding.name, node))
  }
  const body = pageCode(analysis, unit, node, inputs, (binding) => locals.has(binding))
  const aliases = new Set([...locals].filter(isAlias).map(({ declaration }) => declaration))
  const prelude = [...aliases].map((each) => ['const ', pageCode(analysis, unit, each), '; '])
  const code = aliases.size > 0 ? ['(() => { ', prelude, 'return ', body, ' })()'] : ['(', body, ')']
  return { code, locals: [...locals].filter((binding) => !isAlias(binding)) }
}
