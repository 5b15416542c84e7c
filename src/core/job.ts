import { bufferOf, findUncloneable } from '../protocol/cloneable'
import { cannotPost, invalidValue, notAFunction } from '../errors/pool'
import { checkOptions, DURATION, FUNCTION, POOL, SIGNAL, type Rule } from '../pool'
import type { AnyFunction } from '../protocol/messages'
import type { RunOptions } from './types'
import { unwrap } from './unwrap'

/** A checked call, ready for a worker. */
export interface Job {
  fn: AnyFunction
  /** Free of proxies and refs. The place of each helper holds `undefined`. */
  args: unknown[]
  helpers: [index: number, fn: AnyFunction][]
  transfer?: Transferable[]
  scripts?: string[]
  /** Makes it a stream. */
  drain?: string
  options: RunOptions
}

/** The absolute form of a URL, or nothing for any other value. */
function toUrl(value: unknown): string | undefined {
  try {
    if (typeof value === 'string' || value instanceof URL)
      return new URL(value, globalThis.document?.baseURI).href
  } catch {
    // The rule below reports it.
  }
}

const SHARED_RULES: Record<string, Rule> = {
  signal: SIGNAL,
  timeout: DURATION,
  scripts: [(value) => Array.isArray(value) && value.every(toUrl), 'an array of URLs'],
  onMessage: FUNCTION,
  pool: POOL,
}

const RUN_RULES: Record<string, Rule> = { ...SHARED_RULES, transfer: [Array.isArray, 'an array'] }

/** Checks the options that hold for every call of a `create` or `useWorker`. */
export function checkShared(where: string, options: unknown): void {
  checkOptions(where, options, SHARED_RULES)
}

/** Checks a call, and throws `INVALID_CALL` if it is wrong. */
export function createJob(where: string, fn: unknown, given: unknown = [], options: RunOptions = {}): Job {
  if (typeof fn !== 'function') throw notAFunction(where, fn)
  if (!Array.isArray(given)) throw invalidValue(where, 'the arguments', 'an array', given)
  checkOptions(where, options, RUN_RULES)
  const helpers: Job['helpers'] = []
  const args = [...given].map((arg, index) =>
    typeof arg === 'function' ? void helpers.push([index, arg]) : arg,
  )
  return {
    fn: fn as AnyFunction,
    args: args.some((arg) => typeof arg === 'object') ? unwrap(args) : args,
    helpers,
    transfer: options.transfer && ([...new Set(options.transfer.map(bufferOf))] as Transferable[]),
    scripts: options.scripts?.map(toUrl) as Job['scripts'],
    options,
  }
}

/** Copies the arguments of a job that has to wait, so that it runs with them as they were at the call. */
export function isolate(job: Job): void {
  const { args, transfer } = job
  try {
    Object.assign(job, structuredClone({ args, transfer }, { transfer }))
  } catch (error) {
    throw findUncloneable(args, 'args') ?? cannotPost(error)
  }
}
