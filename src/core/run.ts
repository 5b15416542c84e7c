import { execute } from './execute'
import { createJob } from './job'
import type { Run, RunOptions } from './types'

/** `run` for callers that can cancel it themselves. Bad input rejects, and never throws. */
export function runUntil<Result>(
  stop: AbortSignal | undefined,
  fn: unknown,
  args: unknown,
  options?: RunOptions,
): Promise<Result> {
  try {
    return execute(createJob('run', fn, args, options), stop)
  } catch (error) {
    return Promise.reject(error)
  }
}

/**
 * Runs a function in a pooled worker, and resolves with its result. The worker gets the function's text and
 * a copy of the arguments, but not the variables around it.
 *
 * @example
 * const sum = await run((a, b) => a + b, [1, 2])
 */
export const run: Run = (fn: unknown, args?: unknown, options?: RunOptions) =>
  runUntil<never>(undefined, fn, args, options)
