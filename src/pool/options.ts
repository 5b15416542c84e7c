import { tagOf } from '../protocol/cloneable'
import { invalidValue, unknownOption } from '../errors/pool'
import type { WorkerFactory } from './types'

/** A test of an option's value, and the words that complete "must be ...". */
export type Rule = readonly [test: (value: unknown) => boolean, expected: string]

/** Accepts `true` and `false`. */
export const BOOLEAN: Rule = [(value) => typeof value === 'boolean', 'true or false']

/** Accepts any function. */
export const FUNCTION: Rule = [(value) => typeof value === 'function', 'a function']

/** Accepts a time in milliseconds, `Infinity` included. */
export const DURATION: Rule = [
  (value) => typeof value === 'number' && value >= 0,
  'a number of ms, 0 or more',
]

/** Accepts an `AbortSignal` of any realm. */
export const SIGNAL: Rule = [
  (value) => typeof (value as AbortSignal)?.aborted === 'boolean',
  'an AbortSignal',
]

/** Accepts the given strings. */
export function oneOf(...choices: string[]): Rule {
  return [(value) => choices.includes(value as string), `"${choices.join('" or "')}"`]
}

/** Accepts whole numbers from `min` up, `Infinity` included. */
export function count(min: number): Rule {
  return [(value) => Math.floor(Number(value)) === value && value >= min, `a whole number, ${min} or more`]
}

/**
 * Throws `INVALID_CALL` for an option that has no rule or breaks it. `undefined` stands for "not given", both
 * as `options` and as a value.
 *
 * @param where Starts the message, such as `createPool`.
 */
export function checkOptions(where: string, options: unknown, rules: Readonly<Record<string, Rule>>): void {
  if (options === undefined) return
  if (tagOf(options) !== 'Object') throw invalidValue(where, 'the options', 'an object', options)
  for (const [key, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(rules, key)) throw unknownOption(where, key, Object.keys(rules))
    const [test, expected] = rules[key]
    if (value !== undefined && !test(value)) throw invalidValue(where, `"${key}"`, expected, value)
  }
}

/** The settings of a pool. */
export interface PoolOptions {
  /**
   * How many calls run at once. Workers start on demand.
   * @default cores − 1, within 2 to 8
   */
  size?: number
  /**
   * Which free worker takes a call: the one that has worked least, or each of `size` workers in turn.
   * @default 'least-busy'
   */
  balance?: 'least-busy' | 'round-robin'
  /**
   * Milliseconds after which an unused worker ends. `Infinity` keeps it.
   * @default 60_000
   */
  idleTimeout?: number
  /**
   * How many calls may wait. One more is rejected with `LIMIT`.
   * @default 100_000
   */
  maxQueue?: number
  /**
   * Starts a worker of your own, whose module calls `serve`.
   * @default the built-in worker
   */
  worker?: WorkerFactory
  /**
   * Runs calls on the calling thread, under the same rules of copying and committing.
   * @default false
   */
  inline?: boolean
}

/** The rules for {@link PoolOptions}. */
export function poolRules(): Record<keyof PoolOptions, Rule> {
  return {
    size: count(1),
    balance: oneOf('least-busy', 'round-robin'),
    idleTimeout: DURATION,
    maxQueue: count(0),
    worker: FUNCTION,
    inline: BOOLEAN,
  }
}
