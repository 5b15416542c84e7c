/** An expression that only reads the page needs no page call: the page works it out ahead of time, as data. */
import type * as t from '@babel/types'
import { quote, SCOPE, standIn, substitute } from '../output/code'
import { ancestorsOf, calleeName, contains, descendantsOf, functionAround, isCallOrNew } from '../syntax/ast'
import { isLoop, keyOf, parentOf, type Node } from '../syntax/ast'
import { bindingOf, references, referencesIn, type Binding } from '../syntax/scope'
import { textOf } from '../syntax/source'
import {
  accessOn,
  chainFrom,
  isAssigned,
  isAwaited,
  isDataMethod,
  isDiscarded,
  ITERATES,
  returnerOf,
  STORAGE,
} from '../syntax/usage'
import { changes } from './changes'
import { addData } from './page-code'
import { copyForPage, type Cutter } from './page-copy'
import type { Analysis, Unit } from './unit'

/** Calls that are known to read and nothing else, so that the page may make them ahead of time. */
const ONLY_READS =
  /(?:^|\.)(?:\$?te?|getItem|matchMedia|use[A-Z]\w*)$|(?:cookies?|storage)\??\.(?:get|has)\w*$/i
export const ELEMENT = /^(?:window\.)?document(?:\.(?:body|head|\w+Element))?$|^window$/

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

/** What was read ahead of time knows nothing of a write. A helper that reads and writes may be called twice. */
function isStale({ analysis }: Cutter, [root, field = root]: Node[]): boolean {
  const mayRepeat = ancestorsOf(root).some(isLoop) || !analysis.entries.has(functionAround(root)!)
  const isStorage = STORAGE.test(textOf(field))
  const isWriting = (use: Node): boolean =>
    !bindingOf(root) || isStorage ? isEffect(use) : isAssigned(chainFrom(use).at(-1)!)
  return usesLike(root).some(
    (use) => isWriting(use) && (use.start! < root.start! || (isStorage && mayRepeat)),
  )
}

/**
 * Whether a variable holds a composable's ref that the code writes to, as in `const token = useCookie('token')`. Making
 * that anew for each use would lose the write, so one page call makes it, where the function can wait for that.
 */
export function isWrittenRef({ project, entries }: Analysis, binding?: Binding): boolean {
  const fn = binding?.value && functionAround(binding.value)
  if (!fn || !(fn.async || entries.has(fn))) return false
  const isData = (use: Node): boolean =>
    keyOf(accessOn(use)) === 'value' &&
    chainFrom(use).every((node) => !isCallOrNew(node) || (isDataMethod(calleeName(node)) && !isAwaited(node)))
  const { references: uses, value } = binding
  const isInLoop = ancestorsOf(value!).some((up) => isLoop(up) && contains(fn, up))
  return !isInLoop && uses.length > 1 && uses.every(isData) && uses.some((use) => changes(project, use))
}

/** The longest start of a chain that reads the page with no input from the worker, if its value is needed. */
function readAt(cutter: Cutter, chain: Node[]): Node | undefined {
  const { analysis, unit } = cutter
  const isFixed = (node: Node): boolean =>
    descendantsOf(node).every((each) => {
      const { binding } = references.has(each) ? analysis.project.meaningOf(each) : { binding: undefined }
      if (binding) return !contains(unit.node, binding.scope) && analysis.sortOf(binding) === 'constant'
      return each.type !== 'ThisExpression' && !isCallOrNew(each) && !references.has(each)
    })
  const end = chain.at(-1)!
  if (
    isStale(cutter, chain) ||
    isWrittenRef(analysis, bindingOf((parentOf(end) as { id?: Node }).id)) ||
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

/** Whether a name is a value that the function takes from a composable, as `vat` is in `const { vat } = useConfig()`. */
function isField(unit: Unit, use: Node): boolean {
  const binding = bindingOf(use)
  const isCallback = ONLY_READS.test(textOf(use)) || ITERATES.test(calleeName(parentOf(use)))
  return !!binding && contains(unit.node, binding.scope) && !binding.value && !isCallback
}

/** Turns what the chain reads into data, and says whether it could. Of the app's own code, only `typeof` can be read. */
export function cutRead(cutter: Cutter, chain: Node[], isOwnCode: boolean): boolean {
  const { analysis, unit } = cutter
  const parent = parentOf(chain.at(-1)!) as t.UnaryExpression
  const isTypeof = parent.operator === 'typeof' && !chain.some(isCallOrNew)
  const read = isTypeof ? parent : isOwnCode ? undefined : readAt(cutter, chain)
  if (!read) return false
  const isTest = /^(?:If|Logical|Conditional|Unary)/.test(parentOf(read)!.type)
  if (!isTypeof && !isTest && ((read === chain[0] && !isField(unit, read)) || ELEMENT.test(textOf(read))))
    return false
  const { code } = copyForPage(cutter, read, [])
  // The page reads it ahead of time, and so also where a test around it would have kept the action from it.
  const name = addData(analysis, unit, read, [standIn('attempt'), '(() => ', code, ')'])
  unit.edits.push(substitute(read, `${standIn('outcome')}(${dataAt(name)})`))
  return true
}
