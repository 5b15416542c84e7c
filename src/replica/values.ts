import { EXTENSIBLE, FROZEN, HOLE, NOT_EXTENSIBLE, SEALED, type Values } from './types'

/** The marks that Vue puts on proxies, refs and raw objects. Reading them needs no import of Vue. */
export interface VueMarks {
  __v_raw?: object
  __v_isRef?: boolean
  __v_isShallow?: boolean
  __v_skip?: boolean
}

export const RAW_MARK = '__v_skip'

export function isObject(value: unknown): value is object & VueMarks {
  return typeof value === 'object' && value !== null
}

/** True for a value with an identity, which therefore gets an id. */
export function hasIdentity(value: unknown): value is object {
  const type = typeof value
  return type === 'object' ? value !== null : type === 'function' || (type === 'symbol' && value !== HOLE)
}

export function isRef(value: unknown): boolean {
  return isObject(value) && value.__v_isRef === true
}

export function toRaw(value: object & VueMarks): object {
  for (let raw; (raw = value.__v_raw);) value = raw
  return value
}

/** Whether what an object holds now is what its shadow has, be it behind a proxy. */
export function sameValue(held: unknown, shadow: unknown): boolean {
  return Object.is(held, shadow) || (isObject(held) && toRaw(held) === shadow)
}

/** How many values the lists share at their start. */
export function commonPrefix(a: Readonly<Values>, b: Readonly<Values>): number {
  const most = Math.min(a.length, b.length)
  let count = 0
  while (count < most && Object.is(a[count], b[count])) count++
  return count
}

export function sameValues(a: Readonly<Values>, b: Readonly<Values>): boolean {
  return a.length === b.length && commonPrefix(a, b) === a.length
}

export function lockOf(target: object): number {
  if (Object.isExtensible(target)) return EXTENSIBLE
  return Object.isFrozen(target) ? FROZEN : Object.isSealed(target) ? SEALED : NOT_EXTENSIBLE
}

export function applyLock(target: object, lock: number): void {
  if (lock === FROZEN) Object.freeze(target)
  else if (lock === SEALED) Object.seal(target)
  else if (lock === NOT_EXTENSIBLE) Object.preventExtensions(target)
}

export function isIndexKey(key: unknown): boolean {
  return typeof key === 'string' && String(Number(key) >>> 0) === key
}

/** How a path names a property. */
export function keyStep(key: unknown): string {
  if (typeof key !== 'string' || isIndexKey(key)) return `[${String(key)}]`
  return /^[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`
}
