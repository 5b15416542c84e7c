import { invalidValue } from '../errors/pool'
import { unknownName } from '../errors/store'
import { BOOLEAN, checkOptions, DURATION, oneOf, POOL, type Rule } from '../pool'
import type { OffloadOptions } from './types'

const isRecord = (value: unknown): value is object =>
  !!value && typeof value === 'object' && !Array.isArray(value)

function rules(): Record<keyof OffloadOptions, Rule> {
  return {
    pick: [
      (keys) => Array.isArray(keys) && keys.every((key) => typeof key === 'string'),
      'a list of state keys',
    ],
    timeout: DURATION,
    concurrency: oneOf('queue', 'latest', 'parallel'),
    conflict: oneOf('reject', 'retry', 'worker', 'main'),
    draft: BOOLEAN,
    dedicated: BOOLEAN,
    classes: [
      (classes) => isRecord(classes) && Object.values(classes).every((each) => typeof each === 'function'),
      'an object of classes',
    ],
    pool: POOL,
  }
}

/** Checks a store's `offload` option, and returns the options of each action that it turns on. */
export function parseOffload(
  store: string,
  offload: unknown,
  extraRules?: Record<string, Rule>,
): Map<string, OffloadOptions> {
  if (!isRecord(offload))
    throw invalidValue(store, '"offload"', 'an object such as { myAction: true }', offload)
  const parsed = new Map<string, OffloadOptions>()
  for (const [name, given] of Object.entries(offload)) {
    if (given === false || given === undefined) continue
    const options: unknown = given === true ? {} : given
    checkOptions(`${store}: offload.${name}`, options, { ...rules(), ...extraRules })
    parsed.set(name, { ...(options as OffloadOptions) })
  }
  return parsed
}

/** Throws `INVALID_CALL` unless every offloaded name is one of the store's actions. */
export function checkActionNames(store: string, offloaded: Iterable<string>, actions: object): void {
  for (const name of offloaded) {
    if (!Object.hasOwn(actions, name))
      throw unknownName(`offload: the store "${store}"`, 'action', name, Object.keys(actions))
  }
}
