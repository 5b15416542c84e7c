import { classNameOf } from '../classes'
import type { Kind, KindName, Realm } from '../types'
import { isRef } from '../values'
import { array } from './array'
import { buffer, view } from './bytes'
import { map, set } from './collections'
import { record } from './record'
import { constant, date, error, opaque, ref, regexp, symbol } from './slots'

export const kinds = {
  record,
  array,
  map,
  set,
  date,
  regexp,
  error,
  ref,
  buffer,
  view,
  constant,
  symbol,
  opaque,
} as Record<KindName, Kind<unknown>>

const KIND_OF_TAG: Record<string, KindName | undefined> = {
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
  if (isRef(value)) return 'ref'
  if (Object.getPrototypeOf(value) === Object.prototype) return 'record'
  const isView = ArrayBuffer.isView(value)
  // Nothing tells whether a view follows its buffer's length, so a resizable buffer cannot be rebuilt.
  if (((isView ? value.buffer : value) as { resizable?: boolean }).resizable && tagOf(value) !== 'Object')
    return 'opaque'
  return isView ? 'view' : (KIND_OF_TAG[tagOf(value)] ?? 'opaque')
}

/** Names the sort of a value for an error message. */
export function describe(value: object): string {
  if (typeof value === 'function') return 'a function'
  const tag = tagOf(value)
  return `of type ${tag === 'Object' ? classNameOf(Object.getPrototypeOf(value) as object | null) : tag}`
}
