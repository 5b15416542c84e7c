import { invalidValue } from '../errors/pool'
import { abortable } from './abortable'
import type { HttpInterceptors } from './types'

type Handler = ((input: never) => unknown) | null | undefined

/** One link of a request's chain, shaped like the arguments of `then`. */
export type Step = [onFulfilled: Handler, onRejected?: Handler]

/** Makes the public handle on `steps`, which it keeps in the order of `use`. */
export function createInterceptors<Value>(steps: Map<number, Step>): HttpInterceptors<Value> {
  let nextId = 0
  return {
    use(onFulfilled, onRejected) {
      for (const handler of [onFulfilled, onRejected]) {
        if (handler != null && typeof handler !== 'function') {
          throw invalidValue('http', 'an interceptor', 'a function', handler)
        }
      }
      steps.set(nextId, [onFulfilled, onRejected])
      return nextId++
    },
    eject(id) {
      steps.delete(id)
    },
  }
}

/** The same step, but not waited for once one of `stops` has aborted. */
export function interruptible(step: Step, stops: (AbortSignal | undefined)[]): Step {
  const wrap = (handler: Handler): Handler =>
    handler &&
    ((input) => {
      const result = handler(input)
      return isThenable(result) ? abortable(stops, () => result) : result
    })
  return [wrap(step[0]), wrap(step[1])]
}

/**
 * Runs steps as a chain of `then` would, but waits only for those that return a promise. So a request
 * normally takes its copy of `data` before the caller's next line can change it.
 */
export async function runSteps(input: unknown, steps: Step[]): Promise<unknown> {
  let outcome = input
  let failed = false
  for (const [onFulfilled, onRejected] of steps) {
    const handler: Handler = failed ? onRejected : onFulfilled
    if (!handler) continue
    try {
      outcome = handler(outcome as never)
      if (isThenable(outcome)) outcome = await outcome
      failed = false
    } catch (error) {
      outcome = error
      failed = true
    }
  }
  if (failed) throw outcome
  return outcome
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}
