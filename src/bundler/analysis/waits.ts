/** A page call is made when the worker next waits. This adds a wait where the code after the call needs it sooner. */
import type * as t from '@babel/types'
import { insert, SCOPE, standIn, wrap } from '../output/code'
import {
  ancestorsOf,
  contains,
  descendantsOf,
  functionAround,
  isAccess,
  isCall,
  isFunction,
  isLoop,
  calleeName,
  parentOf,
  type Node,
} from '../syntax/ast'
import { textOf } from '../syntax/source'
import {
  accessOn,
  callOf,
  isAssigned,
  isAwaited,
  isDiscarded,
  PROMISE_METHOD,
  returnerOf,
  VUEX_CALL,
} from '../syntax/usage'
import { changesAfter, isState, nextRound, usesOutside, usesWritten } from './afterwards'
import { callsOf } from './callers'
import type { Analysis, Unit } from './unit'

/** Whether the code that follows a call may, or does, depend on its having been made. */
export type Wait = 'may' | 'must' | false

/** Whether the function can go on past a call before it next waits or ends. */
function isFollowed(call: Node, fn: t.Function): boolean {
  const around = ancestorsOf(call).filter((up) => up !== fn && contains(fn, up))
  const statement = around.find(({ type }) => /Statement$|Declaration$/.test(type))
  if (fn.body.type !== 'BlockStatement' || fn.body.body.at(-1) === statement) return false
  return !around.some(({ type }) => type === 'AwaitExpression' || type === 'ReturnStatement')
}

function canWaitAt(analysis: Analysis, call: Node, fn: t.Function, isPromise: boolean): boolean {
  const endsLoop = /^(?:Throw|Return)/.test(
    ancestorsOf(call).find(({ type }) => /Statement$/.test(type))?.type ?? '',
  )
  const loop = ancestorsOf(call).find(
    (up) => !endsLoop && isLoop(up) && contains(fn, up) && !('right' in up && contains(up.right, call)),
  )
  // Each wait is a round trip and a commit, which a loop would multiply. Only requests are few and slow enough for that.
  const isAffordable =
    !loop || (isPromise && descendantsOf(loop).some((each) => isAccess(each) && isAssigned(each)))
  const mayBeAsync = fn.async || analysis.entries.has(fn) || PROMISE_METHOD.test(calleeName(parentOf(fn)))
  return contains(fn.body, call) && mayBeAsync && !fn.generator && isAffordable
}

/** Whether it is a callback that may be called for each of several items. */
const isPerItem = ({ offloaded }: Analysis, fn: t.Function): boolean =>
  fn.params.length > 0 &&
  isCall(parentOf(fn)) &&
  !PROMISE_METHOD.test(calleeName(parentOf(fn))) &&
  !offloaded.has(fn)

/** Whether other calls may be under way beside this one, as in `Promise.all(ids.map((id) => load(id)))`. */
function runsBeside(analysis: Analysis, call: Node): boolean {
  const fn = functionAround(call)!
  const isRepeated = ancestorsOf(call).some(
    (up) => contains(fn, up) && (isLoop(up) || up.type === 'ArrayExpression'),
  )
  return isPerItem(analysis, fn) || (isRepeated && parentOf(call)?.type !== 'AwaitExpression')
}

/** Whether a wait at `call` would let other offloaded code get ahead of the rest of the function. */
function isOvertaken(analysis: Analysis, call: Node, isNeeded: boolean, seen = new Set<Node>()): boolean {
  const fn = functionAround(call)
  if (!fn || seen.has(fn)) return false
  seen.add(fn)
  const hasWaited = descendantsOf(fn).some(
    (each) => each.type === 'AwaitExpression' && each.end! <= call.start! && functionAround(each) === fn,
  )
  // After a wait of its own, the plain code does not count on the order either, only on not being split.
  if (hasWaited && isNeeded) return false
  if (!isNeeded && isPerItem(analysis, fn)) return true
  return callsOf(analysis, fn).some(
    (each) =>
      runsBeside(analysis, each) ||
      (!hasWaited &&
        (isFollowed(each, functionAround(each)!) || isOvertaken(analysis, each, isNeeded, seen))),
  )
}

/** Whether a `catch` is there for what the call throws at once. */
function isTried(call: Node): boolean {
  const around = ancestorsOf(call).find((up) => up.type === 'TryStatement' || isFunction(up))
  if (around?.type !== 'TryStatement' || !around.handler || !contains(around.block, call)) return false
  return !descendantsOf(around.block).some(({ type }) => type === 'AwaitExpression')
}

/**
 * Says whether the call can work where it stands.
 * @param inputs What the worker hands to it.
 * @param callee The app's own function that it runs on the page.
 */
export function settle(
  { analysis, unit }: { analysis: Analysis; unit: Unit },
  call: Node,
  wait: Wait,
  inputs: Node[] = [],
  callee?: Node,
): boolean {
  if (callee && usesWritten(analysis, [callee], nextRound(call))) return false
  unit.callsPage = true
  const fn = functionAround(call)
  const isPromise = isAwaited(call) || analysis.entries.has(returnerOf(call)!)
  const isValue = !isPromise && !isDiscarded(call)
  wait ||= isTried(call) && 'may'
  // The last step of a function is followed by the code of its caller.
  const outside = wait && !isPromise ? usesOutside(analysis, fn) : []
  const isOfStore = (use: Node): boolean => isState(analysis, use) || VUEX_CALL.test(textOf(use))
  const isNext = (!!fn && isFollowed(call, fn)) || outside.some(isOfStore)
  const isWanted =
    isValue || outside.length > 0 || (isNext && (!!wait || changesAfter(analysis, call, inputs)))
  const isNeeded = isValue || (isNext && wait === 'must' && !isPromise)
  const isHarmful = isWanted && isOvertaken(analysis, call, isNeeded)
  // Failing has the page run the whole function. For an offloaded one it is a build error.
  if (isHarmful && isNeeded && !(analysis.offloaded.has(fn!) && fn!.async)) return false
  const waits = isWanted && !!fn && canWaitAt(analysis, call, fn, isPromise) && (isNeeded || !isHarmful)
  if (isNeeded && !waits) return false

  let end = call
  while (isPromise && callOf(accessOn(end))) end = callOf(accessOn(end))!
  if (end !== call)
    unit.edits.push(...wrap(end, `${SCOPE}.track(`, ')'), ...wrap(call, 'Promise.resolve(', ')'))
  if (waits) {
    if (!fn.async && !unit.edits.some(({ start, code }) => start === fn.start && code === 'async '))
      unit.edits.unshift(insert(fn.start!, 'async '))
    const options = `${isValue || isPromise}, ${!isValue && !wait}`
    unit.edits.push(...wrap(call, `${standIn('same')}(await ${SCOPE}.returned(`, `, ${options}))[0]`))
  }
  return true
}
