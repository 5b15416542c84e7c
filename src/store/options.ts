import { invalidValue } from '../errors/pool'
import { unknownMember, unknownName } from '../errors/store'
import { BOOLEAN, checkOptions, DURATION, oneOf, type Rule } from '../pool/options'
import { POOL } from '../pool/pools'
import type { OffloadGetterOptions, OffloadOptions } from './types'

/** A store's `offload` option, sorted by what each name is. */
export interface Offloaded {
  actions: Map<string, OffloadOptions>
  getters: Map<string, OffloadGetterOptions>
  /** The actions that are page calls. */
  onPage: string[]
}

const isRecord = (value: unknown): value is object =>
  !!value && typeof value === 'object' && !Array.isArray(value)

function rules(): Record<'action' | 'getter', Record<string, Rule>> {
  const shared = {
    pick: [
      (keys) => Array.isArray(keys) && keys.every((key) => typeof key === 'string'),
      'a list of state keys',
    ],
    timeout: DURATION,
    classes: [
      (classes) => isRecord(classes) && Object.values(classes).every((each) => typeof each === 'function'),
      'an object of classes',
    ],
    pool: POOL,
  } satisfies Record<string, Rule>
  return {
    getter: { initial: [() => true, 'any value'], ...shared },
    action: {
      ...shared,
      concurrency: oneOf('queue', 'latest', 'parallel'),
      conflict: oneOf('reject', 'retry', 'worker', 'main'),
      transaction: BOOLEAN,
      draft: BOOLEAN,
      dedicated: BOOLEAN,
    },
  }
}

/** The entries of `offload` that are switched on. Throws for what is wrong whichever members the store has. */
export function entriesOf(
  store: string,
  offload: unknown,
  extraRules?: Record<string, Rule>,
): [string, unknown][] {
  if (!isRecord(offload))
    throw invalidValue(store, '"offload"', 'an object such as { myAction: true }', offload)
  const { action, getter } = rules()
  const entries = Object.entries(offload).filter(([, given]) => given !== false && given !== undefined)
  for (const [name, given] of entries) {
    if (given !== true && given !== 'main')
      checkOptions(`${store}: offload.${name}`, given, { ...action, ...getter, ...extraRules })
  }
  return entries
}

/** Checks a store's `offload` option against its members. A name that is both, as in Vuex it can be, means the action. */
export function parseOffload(
  store: string,
  offload: unknown,
  { actions = {}, getters = {} }: { actions?: object; getters?: object },
  extraRules?: Record<string, Rule>,
): Offloaded {
  const parsed: Offloaded = { actions: new Map(), getters: new Map(), onPage: [] }
  for (const [name, given] of entriesOf(store, offload, extraRules)) {
    const kind = Object.hasOwn(actions, name) ? 'action' : Object.hasOwn(getters, name) && 'getter'
    if (!kind || (given === 'main' && kind === 'getter')) {
      throw unknownMember(store, name, Object.keys(actions), given === 'main' ? [] : Object.keys(getters))
    }
    if (given === 'main') {
      parsed.onPage.push(name)
      continue
    }
    const options = given === true ? {} : { ...(given as object) }
    checkOptions(`${store}: offload.${name} (${kind === 'action' ? 'an' : 'a'} ${kind})`, options, {
      ...rules()[kind],
      ...extraRules,
    })
    parsed[`${kind}s`].set(name, options)
  }
  return parsed
}

/** Throws `INVALID_CALL` for a key in `pick` that the state does not have. */
export function checkPick({ pick = [] }: OffloadOptions, state: object): void {
  for (const key of pick) {
    if (!Object.hasOwn(state, key)) throw unknownName('pick: the state', 'key', key, Object.keys(state))
  }
}
