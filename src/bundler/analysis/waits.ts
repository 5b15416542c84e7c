/** A page call is made when the worker next waits. This adds a wait where the code after the call needs it sooner. */
import type * as t from '@babel/types'
import { insert, SCOPE, standIn, wrap } from '../output/code'
import {
  ancestorsOf,
  contains,
  descendantsOf,
  functionAround,
  isAccess,
  isFunction,
  isLoop,
  calleeName,
  parentOf,
  type Node,
} from '../syntax/ast'
import {
  accessOn,
  callOf,
  isAssigned,
  isAwaited,
  isDiscarded,
  PROMISE_METHOD,
  returnerOf,
} from '../syntax/usage'
import { callsInActions } from './callers'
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
  const loop = ancestorsOf(call).find(
    (up) => isLoop(up) && contains(fn, up) && !('right' in up && contains(up.right, call)),
  )
  // Each wait is a round trip and a commit, which a loop would multiply. Only requests are few and slow enough for that.
  const isAffordable =
    !loop || (isPromise && descendantsOf(loop).some((each) => isAccess(each) && isAssigned(each)))
  const mayBeAsync = fn.async || analysis.entries.has(fn) || PROMISE_METHOD.test(calleeName(parentOf(fn)))
  return contains(fn.body, call) && mayBeAsync && !fn.generator && isAffordable
}

/** Whether a wait would let a caller that does not await the function get ahead of it. */
function isOvertaken(analysis: Analysis, call: Node, fn: t.Function): boolean {
  const hasWaited = descendantsOf(fn).some(
    (each) => each.type === 'AwaitExpression' && each.end! <= call.start! && functionAround(each) === fn,
  )
  return !hasWaited && callsInActions(analysis, fn).some((each) => isFollowed(each, functionAround(each)!))
}

/** Whether a `catch` is there for what the call throws at once. */
function isTried(call: Node): boolean {
  const around = ancestorsOf(call).find((up) => up.type === 'TryStatement' || isFunction(up))
  if (around?.type !== 'TryStatement' || !around.handler || !contains(around.block, call)) return false
  return !descendantsOf(around.block).some(({ type }) => type === 'AwaitExpression')
}

const isPrimitive = ({ type }: Node): boolean => /Literal$|^(?:Binary|Unary)Expression$/.test(type)

/**
 * Says whether the call can work where it stands.
 * @param inputs What the worker hands to it.
 */
export function settle(
  { analysis, unit }: { analysis: Analysis; unit: Unit },
  call: Node,
  wait: Wait,
  inputs: Node[] = [],
): boolean {
  unit.callsPage = true
  const fn = functionAround(call)
  const isPromise = isAwaited(call) || analysis.entries.has(returnerOf(call)!)
  const isValue = !isPromise && !isDiscarded(call)
  wait ||= isTried(call) && 'may'
  const isWanted = isValue || (!!fn && isFollowed(call, fn) && (!!wait || !inputs.every(isPrimitive)))
  const isNeeded = isValue || (isWanted && wait === 'must' && !isPromise)
  const isHarmful = isWanted && !!fn && isOvertaken(analysis, call, fn)
  // Failing has the page run the whole function. For an offloaded one it is a build error.
  if (isHarmful && (!analysis.offloaded.has(fn) || (isNeeded && !fn.async))) return false
  const waits = isWanted && !!fn && canWaitAt(analysis, call, fn, isPromise) && (isNeeded || !isHarmful)
  if (isNeeded && !waits) return false

  let end = call
  while (isPromise && callOf(accessOn(end))) end = callOf(accessOn(end))!
  if (end !== call) unit.edits.push(insert(call.start!, `${SCOPE}.track(Promise.resolve(`))
  if (waits) {
    if (!fn.async && !unit.edits.some(({ start, code }) => start === fn.start && code === 'async '))
      unit.edits.unshift(insert(fn.start!, 'async '))
    const options = `${isValue || isPromise}, ${!isValue && !wait}`
    unit.edits.push(...wrap(call, `${standIn('same')}(await ${SCOPE}.returned(`, `, ${options}))[0]`))
  }
  if (end !== call) unit.edits.push(insert(call.end!, ')'), insert(end.end!, ')'))
  return true
}
