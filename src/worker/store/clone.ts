import { isObject } from '../../replica/values'
import { raw } from './proxies'

/** A copy of the lists, records and collections in a value, with no proxy in it. */
function withoutProxies(value: unknown, copies: Map<object, object>): unknown {
  if (!isObject(value)) return value
  const source = raw(value)
  const isCollection = source instanceof Map || source instanceof Set
  const isRecord = Array.isArray(source) || Object.prototype.toString.call(source) === '[object Object]'
  if (copies.has(source) || !(isCollection || isRecord)) return copies.get(source) ?? source
  const copy = isCollection
    ? source instanceof Map
      ? new Map()
      : new Set()
    : Array.isArray(source)
      ? []
      : {}
  const strip = (held: unknown): unknown => withoutProxies(held, copies)
  copies.set(source, copy)
  if (copy instanceof Map) for (const [key, held] of source as typeof copy) copy.set(strip(key), strip(held))
  else if (copy instanceof Set) for (const held of source as typeof copy) copy.add(strip(held))
  else for (const [key, held] of Object.entries(source)) Reflect.set(copy, key, strip(held))
  return copy
}

/** Lets `structuredClone` take the state, so that it works in an action whether or not that also reads a getter. */
export function acceptProxies(): void {
  const { structuredClone: clone } = globalThis
  globalThis.structuredClone = (value, options) => {
    try {
      return clone(value, options)
    } catch {
      return clone(withoutProxies(value, new Map()) as typeof value, options)
    }
  }
}
