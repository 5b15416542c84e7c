import { hasOnlyItems } from './kinds/array'
import { bareList, lazyLists } from './lazy'
import { HOLE } from './types'
import { isObject, isRef } from './values'

/** What an object holds as one list, or undefined if only its identity can be compared. */
function listOf(value: object): unknown[] | undefined {
  const withFields = (items: unknown[]): unknown[] => {
    items.push(HOLE)
    for (const key of Reflect.ownKeys(value)) items.push(key, Reflect.get(value, key))
    return items
  }
  if (Array.isArray(value))
    return hasOnlyItems(value) && !bareList(value).includes(undefined) ? value : withFields([])
  if (ArrayBuffer.isView(value)) return 'length' in value ? [...(value as Uint8Array)] : undefined
  if (value instanceof Map) return withFields([...value].flat())
  if (value instanceof Set) return withFields([...value])
  if (value instanceof Date) return withFields([value.getTime()])
  const isRecord = Object.prototype.toString.call(value) === '[object Object]' && !isRef(value)
  return isRecord ? withFields([]) : undefined
}

/**
 * Whether two values hold the same data, in the same order. Reactive objects are the same only if they are one.
 *
 * @param isSame Answers for two objects where their contents should not. `undefined` leaves it to the contents.
 * @param asksAlways Whether it is asked about one and the same object too.
 */
export function* sameData(
  first: unknown,
  second: unknown,
  isSame?: (a: object, b: object) => boolean | undefined,
  asksAlways = false,
): Generator<void, boolean> {
  const paired = new Map<object, object>()
  const taken = new Set<object>()
  const waiting: [unknown[], unknown[]][] = [[[first], [second]]]
  let steps = 0
  for (let lists; (lists = waiting.pop());) {
    if (lists[0].length !== lists[1].length) return false
    for (let i = 0; i < lists[0].length; i++) {
      if (++steps % 1024 === 0) yield
      const a = lists[0][i]
      const b = lists[1][i]
      if (Object.is(a, b) && !(asksAlways && isObject(a))) continue
      if (!isObject(a) || !isObject(b)) return false
      const verdict = isSame?.(a, b) ?? (a === b || (a.__v_raw || b.__v_raw ? false : undefined))
      if (verdict === false) return false
      if (verdict || paired.get(a) === b) continue
      if (paired.has(a) || taken.has(b) || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
      paired.set(a, b)
      taken.add(b)
      const [ofA, ofB] = [listOf(a), listOf(b)]
      if (!ofA || !ofB) return false
      const comparison = lazyLists.get(ofB)?.isSameAs?.(ofA)
      if (!comparison) waiting.push([ofA, ofB])
      else if (!(yield* comparison)) return false
    }
  }
  return true
}
