/** Cuts what needs the page out of offloaded code: as data if it only reads, and else as a page call. */
import { because, faults, type Fault } from '../faults'
import { quote, replace, SCOPE, textFor } from '../output/code'
import { calleeName, functionAround, isCall, isCallOrNew, isFunction, keyOf, outer } from '../syntax/ast'
import { contains, descendantsOf, parentOf, type Node } from '../syntax/ast'
import { bindingOf, referencesIn } from '../syntax/scope'
import { textOf } from '../syntax/source'
import {
  accessOn,
  callOf,
  chainFrom,
  isAssigned,
  isAwaited,
  isDataMethod,
  isDiscarded,
  STORAGE,
} from '../syntax/usage'
import { initOf } from '../syntax/values'
import { isState, nodesAfter, translatesAfter, usesStateAfter } from './afterwards'
import { changesParameter } from './changes'
import { copyForPage, inputsOf, type Cutter } from './page-copy'
import { cutRead, ELEMENT, isReadLater } from './page-reads'
import { routeOf } from './routes'
import type { Analysis } from './unit'
import { settle, type Wait } from './waits'

const EMITS = /^(?:\$?emit|dispatchEvent)$/

/** Whether the function goes on to read a ref that a composable has made. */
const readsComposableAfter = ({ stores }: Analysis, call: Node): boolean =>
  referencesIn(functionAround(call) ?? call).some((use) => {
    const binding = use.start! > call.end! && keyOf(accessOn(use)) === 'value' && bindingOf(use)
    return binding && !stores.viewOf(binding) && /^use[A-Z]/.test(calleeName(initOf(binding)))
  })

/** The call or the write that the page makes, and whether the code needs an object of the page itself instead. */
function callAt(chain: Node[]): { node: Node; isValue: boolean } {
  const [root, end] = [chain[0], chain.at(-1)!]
  const isWrite = isAssigned(end) && /^(?:Assignment|Update|Unary)Expression$/.test(parentOf(end)!.type)
  // The methods of a result that is needed at once run in the worker, with their callbacks.
  const early = chain.find((node) => isCall(node) && isDataMethod(calleeName(callOf(accessOn(node)))))
  const node = isWrite ? parentOf(end)! : isDiscarded(end) || isAwaited(end) ? end : (early ?? end)
  const givesObject = /^(?:window\.)?document\b/.test(textOf(node))
    ? isCall(node)
    : !bindingOf(root) && node.type === 'NewExpression'
  const isHandle = givesObject && !isDiscarded(node) && !isAwaited(node)
  const isValue = node === root || isHandle || ELEMENT.test(textOf(node)) || (isAssigned(end) && !isWrite)
  return { node, isValue }
}

/** Whether the code after a page call may, or does, depend on what the call writes. */
function waitAfter(analysis: Analysis, chain: Node[], callee: Node, isOwnCode: boolean): Wait {
  const [root, end] = [chain[0], chain.at(-1)!]
  const binding = bindingOf(root)
  const text = isFunction(callee) ? textOf(callee) : ''
  const isAction =
    (root.type === 'ThisExpression' && !keyOf(chain[1])?.startsWith('$')) ||
    (!!binding && analysis.stores.isMain(binding))
  const isOfSetUp = !!binding && !!analysis.stores.setUpWith(binding)
  const isOfStore = isOwnCode && (isAction || (isOfSetUp && text.includes('.value')))
  const changesArgument =
    isOwnCode &&
    isFunction(callee) &&
    changesParameter(analysis.project, callee) &&
    referencesIn(functionAround(end) ?? end).some((use) => use.start! > end.end!)
  if (isOfStore || changesArgument || isReadLater(root)) return 'must'
  // A composable's function writes to its refs, and a listener to anything.
  const callsBack =
    (isOfSetUp && (end === callOf(root) || readsComposableAfter(analysis, end))) ||
    (EMITS.test(calleeName(end)) &&
      (usesStateAfter(analysis, end) || nodesAfter(end).some((each) => calleeName(each) === 'commit')))
  const isStorage = STORAGE.test(textOf(chain[1] ?? root)) || STORAGE.test(text)
  return (isOwnCode || isAction || callsBack || isStorage || translatesAfter(end)) && 'may'
}

/** The same for a use of the store in the page's copy, such as a branch of `toast(isOk ? t('saved') : this.error)`. */
function waitForParts({ analysis, unit, goesToPage }: Cutter, node: Node, root: Node, inputs: Node[]): Wait {
  const isKept = (use: Node): boolean =>
    functionAround(use) === functionAround(node) && !inputs.some((each) => contains(each, use))
  const uses = descendantsOf(node)
    .filter((use) => use !== root && isState(analysis, use) && isKept(use))
    .filter((use) => !goesToPage(use) || routeOf(analysis, unit, use).why)
  if (uses.some((use) => !goesToPage(use) && isAssigned(chainFrom(use).at(-1)!))) return 'must'
  return uses.length > 0 && usesStateAfter(analysis, node) && 'may'
}

/** Whether a call takes most of an offloaded action along, as `withLoading(async () => ...)` does. */
function wrapsAction({ offloaded }: Analysis, call: Node): boolean {
  const action = functionAround(call)
  const isMost = (fn: Node): boolean =>
    isFunction(fn) && !!fn.async && textOf(fn).length > textOf(action!).length / 2
  return offloaded.has(action!) && isCall(call) && call.arguments.some(isMost)
}

/** Gives the page a function for `node`, and has the worker call that with `inputs`. */
export function replaceCall(cutter: Cutter, node: Node, inputs: Node[], label: string, why?: Fault): void {
  const { analysis, unit } = cutter
  const { code, locals } = copyForPage(cutter, node, inputs)
  const given = locals.map(({ name }) => name)
  const declared = [`(${[...inputs.map((_, index) => `_${index}`), ...given].join(', ')}) => `, code]
  const name = analysis.names.label(textFor(declared), label)
  const isWrapper = wrapsAction(analysis, node) || undefined
  unit.page.set(
    name,
    why || isWrapper
      ? ['Object.assign(', declared, `, ${JSON.stringify({ why: why && because(why), isWrapper })})`]
      : declared,
  )
  // The inputs stay where they are, and the text between them goes.
  const [head, tail] = [`${SCOPE}.page(${quote(name)}`, `${given.map((each) => `, ${each}`).join('')})`]
  let at = node.start!
  for (const input of inputs) {
    unit.edits.push({ start: at, end: input.start!, code: at === node.start ? `${head}, ` : ', ' })
    unit.inputs.add(input)
    at = input.end!
  }
  const rest = { start: at, end: node.end!, code: tail, opened: node.start! }
  unit.edits.push(inputs.length > 0 ? rest : replace(node, head + tail))
}

/** Moves the expression that starts with `root` to the page. `why` is the reason, if `root` is the app's own code. */
export function cut(cutter: Cutter, root: Node, why?: Fault): void {
  const chain = chainFrom(root)
  if (cutRead(cutter, chain, !!why)) return
  const { node, isValue } = callAt(chain)
  const inputs = isValue ? [] : inputsOf(cutter, node).map(outer)
  const callee = cutter.analysis.project.follow(chain.find(isCallOrNew)?.callee ?? root)
  const own = waitAfter(cutter.analysis, chain, callee, !!why)
  const wait = own === 'must' ? own : waitForParts(cutter, node, root, inputs) || own
  if (isValue || !settle(cutter, node, wait, inputs, why && isFunction(callee) ? callee : undefined))
    return cutter.unit.report(root, faults.neededAtOnce(node, why), why)
  replaceCall(cutter, node, inputs, textOf(isCallOrNew(node) ? node.callee : chain.at(-1)!), why)
}
