import { isMinified } from '../../errors/values'
import { isBuiltIn } from '../built-ins'
import { classNameOf } from '../classes'
import type { Kind, KindName, Realm } from '../types'
import { isRef } from '../values'
import { array } from './array'
import { buffer, view } from './bytes'
import { map, set } from './collections'
import { record } from './record'
import { customRef, fieldRef, ref } from './refs'
import { constant, date, error, opaque, regexp, symbol } from './slots'

export const kinds = {
  record,
  array,
  map,
  set,
  date,
  regexp,
  error,
  ref,
  customRef,
  fieldRef,
  buffer,
  view,
  constant,
  symbol,
  opaque,
} as Record<KindName, Kind<unknown>>

const KIND_OF_TAG: Record<string, KindName> = {
  Object: 'record',
  Map: 'map',
  Set: 'set',
  Date: 'date',
  RegExp: 'regexp',
  Error: 'error',
  DOMException: 'error',
  ArrayBuffer: 'buffer',
  SharedArrayBuffer: 'constant',
  Blob: 'constant',
  File: 'constant',
  CryptoKey: 'constant',
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

export function kindOf(value: unknown, realm: Realm): KindName {
  if (typeof value === 'symbol') return 'symbol'
  if (typeof value === 'function' || realm.isOpaque(value as object)) return 'opaque'
  if (Array.isArray(value)) return 'array'
  if (isRef(value)) return realm.kindOfRef(value as object)
  if (Object.getPrototypeOf(value) === Object.prototype) return 'record'
  const isView = ArrayBuffer.isView(value)
  // Nothing tells whether a view follows its buffer's length, so a resizable buffer cannot be rebuilt.
  if (((isView ? value.buffer : value) as { resizable?: boolean }).resizable && tagOf(value) !== 'Object')
    return 'opaque'
  if (isView) return 'view'
  const tag = tagOf(value)
  return Object.hasOwn(KIND_OF_TAG, tag)
    ? KIND_OF_TAG[tag]
    : isOwnClass(value as object, tag)
      ? 'record'
      : value instanceof Error
        ? 'error'
        : 'opaque'
}

/** Whether an object with an unknown `Symbol.toStringTag` is of a class of the app's, rather than the platform's. */
function isOwnClass(value: object, tag: string): boolean {
  let prototype = Object.getPrototypeOf(value) as object | null
  if (
    tag in globalThis ||
    !prototype ||
    ![prototype, value].some((each) => Object.hasOwn(each, 'constructor'))
  )
    return false
  while (prototype && !isBuiltIn(prototype)) prototype = Object.getPrototypeOf(prototype) as object | null
  return prototype === Object.prototype && typeof value.constructor === 'function'
}

/** Names the sort of a value for an error message. */
export function describe(value: object): string {
  if (typeof value === 'function') return 'a function'
  const tag = tagOf(value)
  const name = tag === 'Object' ? classNameOf(Object.getPrototypeOf(value) as object | null) : tag
  return isMinified(name) ? 'a class instance' : `of type ${name}`
}
