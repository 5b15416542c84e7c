/** Cuts what needs the page out of offloaded code: as data if it only reads, and else as a page call. */
import type * as t from '@babel/types'
import { faults, type Fault } from '../faults'
import { quote, replace, SCOPE, standIn, substitute, textFor, type Code } from '../output/code'
import { ancestorsOf, calleeName, childrenOf, contains, descendantsOf, functionAround } from '../syntax/ast'
import { isCall, isCallOrNew, isFunction, isLoop, keyOf, outer, parentOf, unwrap } from '../syntax/ast'
import type { Node } from '../syntax/ast'
import { bindingOf, references, referencesIn, type Binding } from '../syntax/scope'
import { textOf } from '../syntax/source'
import { accessOn, callOf, chainFrom, isAssigned, isAwaited, isDiscarded, returnerOf } from '../syntax/usage'
import { initOf } from '../syntax/values'
import { changes } from './changes'
import { addData, pageCode } from './page-code'
import type { Analysis, Unit } from './unit'
import { settle } from './waits'

/** The methods of arrays, strings, numbers, dates and collections. */
export const isDataMethod = (name = ''): boolean =>
  [Array, String, Number, Date, Map, Set, RegExp].some(({ prototype }) => name in prototype)

/** Calls that are known to read and nothing else, so that the page may make them ahead of time. */
const ONLY_READS =
  /(?:^|\.)(?:\$?te?|getItem|matchMedia|use[A-Z]\w*)$|(?:cookies?|storage)\??\.(?:get|has)\w*$/i
const EMITS = /^(?:\$?emit|dispatchEvent)$/
const ELEMENT = /^(?:window\.)?document(?:\.(?:body|head|\w+Element))?$|^window$/

/** What the walk knows, and a cut has to ask. */
export interface Cutter {
  analysis: Analysis
  unit: Unit
  goesToPage(use: Node): boolean
  /** Whether a local variable is only a short name for something of the page, as in `const toast = useToast()`. */
  isAlias(binding: Binding): boolean
  /** Whether a use calls what a page call has given, as `hide()` and `loading.close()` do. */
  callsHandle(use: Node): boolean
}

export const dataAt = (name: string): string => `${SCOPE}.data[${quote(name)}]`

/** The other uses, in the same function, of a name or of what was destructured with it. */
function usesLike(root: Node): Node[] {
  const origin = (use: Node): unknown => bindingOf(use)?.declaration ?? textOf(use)
  return referencesIn(functionAround(root) ?? root).filter(
    (use) => use !== root && origin(use) === origin(root),
  )
}

const isEffect = (use: Node, end = chainFrom(use).at(-1)!): boolean => isAssigned(end) || isDiscarded(end)

/** Whether the function goes on to read what a call on `root` may have changed. */
export const isReadLater = (root: Node): boolean =>
  usesLike(root).some(
    (use) =>
      use.start! > chainFrom(root).at(-1)!.end! && !isEffect(use) && !isAwaited(chainFrom(use).at(-1)!),
  )

/** Whether the function goes on to read a ref that a composable has made. */
const readsComposableAfter = ({ stores }: Analysis, call: Node): boolean =>
  referencesIn(functionAround(call) ?? call).some((use) => {
    const binding = use.start! > call.end! && keyOf(accessOn(use)) === 'value' && bindingOf(use)
    return binding && !stores.viewOf(binding) && /^use[A-Z]/.test(calleeName(initOf(binding)))
  })

/** The longest start of a chain that reads the page with no input from the worker, if its value is needed. */
function readAt({ analysis, unit }: Cutter, chain: Node[], isStale: boolean): Node | undefined {
  const isFixed = (node: Node): boolean =>
    descendantsOf(node).every((each) => {
      const { binding } = references.has(each) ? analysis.project.meaningOf(each) : { binding: undefined }
      if (binding) return !contains(unit.node, binding.scope) && analysis.sortOf(binding) === 'constant'
      return each.type !== 'ThisExpression' && !isCallOrNew(each) && !references.has(each)
    })
  const end = chain.at(-1)!
  if (
    isStale ||
    isAssigned(end) ||
    isDiscarded(end) ||
    (isCallOrNew(end) && parentOf(end)?.type === 'AwaitExpression')
  )
    return
  const stop = chain.findIndex((node, index) => {
    if (index === 0) return false
    if (isCallOrNew(node)) return !ONLY_READS.test(textOf(node.callee)) || !node.arguments.every(isFixed)
    return 'computed' in node && node.computed && 'property' in node && !isFixed(node.property)
  })
  if (stop < 0) return end
  // What follows is a method of the value that was read, as in `location.hash.slice(n)`.
  const isOfValue = stop > 2 && isDataMethod(calleeName(chain[stop])) && !isAwaited(end) && !returnerOf(end)
  return isOfValue ? chain[stop - 2] : !isCallOrNew(chain[stop]) && stop > 1 ? chain[stop - 1] : undefined
}

/** The parts of a page expression that the worker works out. The rest, with its callbacks, stays on the page. */
function inputsOf(cutter: Cutter, node: Node): Node[] {
  const within = (each: Node): Node[] => inputsOf(cutter, unwrap(each))
  const isOfPage = (each: Node): boolean => {
    if (isFunction(each)) return true
    const root = descendantsOf(each).find((part) => references.has(part) || part.type === 'ThisExpression')
    const binding = bindingOf(each)
    const isOuterFunction =
      binding &&
      !contains(cutter.unit.node, binding.scope) &&
      isFunction(cutter.analysis.project.follow(each))
    if (isOuterFunction || (root && chainFrom(root).includes(each) && cutter.goesToPage(root))) return true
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
  if (node.type === 'AssignmentExpression') return [...within(node.left), ...input(node.right)]
  if (node.type === 'ObjectProperty') return [...(node.computed ? input(node.key) : []), ...input(node.value)]
  // A branch must not be worked out unless it is taken.
  if (node.type === 'LogicalExpression') return input(node.left)
  if (node.type === 'ConditionalExpression') return input(node.test)
  return 'argument' in node ? within(node.argument!) : childrenOf(node).flatMap(input)
}

/** The page's copy of an expression, and the worker's variables that it uses besides `inputs`. */
function copyForPage(cutter: Cutter, node: Node, inputs: Node[]): { code: Code; locals: Binding[] } {
  const { analysis, unit, isAlias } = cutter
  const kept = descendantsOf(node).filter((each) => !inputs.some((input) => contains(input, each)))
  const locals = new Set<Binding>()
  for (const use of kept) {
    unit.taken.add(use)
    const binding = references.get(use)
    const isForeignThis = use.type === 'ThisExpression' && analysis.stores.at(use) !== analysis.stores.own
    if (isForeignThis) unit.report(use, faults.captured('this'))
    if (!binding || !contains(unit.node, binding.scope) || contains(node, binding.scope)) continue
    locals.add(binding)
    const isShared = callOf(use) || isFunction(binding.value) || changes(analysis.project, use)
    if (isShared && !isAlias(binding) && !cutter.callsHandle(use))
      unit.report(use, faults.localOnPage(binding.name, node))
  }
  const body = pageCode(analysis, unit, node, inputs, (binding) => locals.has(binding))
  const aliases = new Set([...locals].filter(isAlias).map(({ declaration }) => declaration))
  const prelude = [...aliases].map((each) => ['const ', pageCode(analysis, unit, each), '; '])
  const code = aliases.size > 0 ? ['(() => { ', prelude, 'return ', body, ' })()'] : ['(', body, ')']
  return { code, locals: [...locals].filter((binding) => !isAlias(binding)) }
}

/** Moves the expression that starts with `root` to the page. `why` is the reason, if `root` is the app's own code. */
export function cut(cutter: Cutter, root: Node, why?: Fault): void {
  const { analysis, unit } = cutter
  const chain = chainFrom(root)
  const end = chain.at(-1)!
  const parent = parentOf(end) as t.UnaryExpression
  const binding = bindingOf(root)
  // What was read ahead of time knows nothing of a write. A helper that reads and writes may be called twice.
  const mayRepeat = ancestorsOf(root).some(isLoop) || !analysis.entries.has(functionAround(root)!)
  const isStorage = /storage|cookie/i.test(textOf(chain[1] ?? root))
  const isWriting = (use: Node): boolean =>
    !binding || isStorage ? isEffect(use) : isAssigned(chainFrom(use).at(-1)!)
  const isStale = usesLike(root).some(
    (use) => isWriting(use) && (use.start! < root.start! || (isStorage && mayRepeat)),
  )

  const isTypeof = parent.operator === 'typeof' && !chain.some(isCallOrNew)
  const read = isTypeof ? parent : why ? undefined : readAt(cutter, chain, isStale)
  const isTest = /^(?:If|Logical|Conditional|Unary)/.test(parentOf(read ?? root)!.type)
  if (read && (isTypeof || isTest || (read !== root && !ELEMENT.test(textOf(read))))) {
    const { code } = copyForPage(cutter, read, [])
    // The page reads it ahead of time, and so also where a test around it would have kept the action from it.
    const name = addData(analysis, unit, read, [standIn('attempt'), '(() => ', code, ')'])
    return void unit.edits.push(substitute(read, `${standIn('outcome')}(${dataAt(name)})`))
  }

  const isWrite = isAssigned(end) && /^(?:Assignment|Update|Unary)Expression$/.test(parent.type)
  // The methods of a result that is needed at once run in the worker, with their callbacks.
  const early = chain.find((node) => isCall(node) && isDataMethod(calleeName(callOf(accessOn(node)))))
  const node = isWrite ? parent : isDiscarded(end) || isAwaited(end) ? end : (early ?? end)
  const isHandle =
    !isDiscarded(node) &&
    !isAwaited(node) &&
    (/^(?:window\.)?document\b/.test(textOf(node)) ? isCall(node) : !binding && node.type === 'NewExpression')
  const isValue = node === root || isHandle || ELEMENT.test(textOf(node)) || (isAssigned(end) && !isWrite)
  const callee = analysis.project.follow(chain.find(isCallOrNew)?.callee ?? root)
  const text = isFunction(callee) ? textOf(callee) : ''
  const isAction =
    (root.type === 'ThisExpression' && !keyOf(chain[1])?.startsWith('$')) ||
    (!!binding && analysis.stores.isMain(binding))
  const isOfStore =
    !!why && (isAction || (!!binding && !!analysis.stores.setUpWith(binding) && text.includes('.value')))
  // A composable's function writes to its refs, and a listener to anything.
  const isOfSetUp = !!binding && !!analysis.stores.setUpWith(binding)
  const callsBack =
    (isOfSetUp && (end === callOf(root) || readsComposableAfter(analysis, end))) ||
    EMITS.test(calleeName(end))
  const mayWrite = !!why || isAction || callsBack || isStorage || /storage|cookie/i.test(text)
  const wait = isOfStore || isReadLater(root) ? 'must' : mayWrite && 'may'
  const inputs = isValue ? [] : inputsOf(cutter, node).map(outer)
  if (isValue || !settle(cutter, node, wait, inputs))
    return unit.report(root, faults.neededAtOnce(node, why), why)

  const { code, locals } = copyForPage(cutter, node, inputs)
  const given = locals.map(({ name }) => name)
  const declared = [`(${[...inputs.map((_, index) => `_${index}`), ...given].join(', ')}) => `, code]
  const name = analysis.names.label(textFor(declared), textOf(isCallOrNew(node) ? node.callee : end))
  unit.page.set(name, declared)
  // The inputs stay where they are, and the text between them goes.
  const [head, tail] = [`${SCOPE}.page(${quote(name)}`, `${given.map((each) => `, ${each}`).join('')})`]
  let at = node.start!
  for (const input of inputs) {
    unit.edits.push({ start: at, end: input.start!, code: at === node.start ? `${head}, ` : ', ' })
    unit.inputs.add(input)
    at = input.end!
  }
  unit.edits.push(inputs.length > 0 ? { start: at, end: node.end!, code: tail } : replace(node, head + tail))
}
