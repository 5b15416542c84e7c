import { isRef, toRaw } from 'vue'

const MAX_DEPTH = 5
const MAX_ENTRIES = 20
const MAX_VALUES = 200
const MAX_TEXT = 500

/** A slice of a string would keep the whole string alive, so the characters are copied. */
function shorten(text: string): string {
  return text.length > MAX_TEXT ? [...text.slice(0, MAX_TEXT), '…'].join('') : text
}

export const count = (amount: number, noun: string): string =>
  `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`

export const inMs = (ms: number): string => `${ms.toFixed(1)} ms`

function first<Item>(items: Iterable<Item>): Item[] {
  const taken: Item[] = []
  for (const item of items) if (taken.push(item) === MAX_ENTRIES) break
  return taken
}

/** Reads a property without running a getter of the user's. */
function peek(target: object, key: string): unknown {
  const property = Object.getOwnPropertyDescriptor(target, key)!
  return 'value' in property ? property.value : '(getter)'
}

/**
 * A small plain copy of the start of a value. Devtools keep and serialise whatever they are given, so they get no
 * object of the app.
 */
export function preview(root: unknown): unknown {
  let budget = MAX_VALUES

  function list(items: Iterable<unknown>, size: number, depth: number): unknown[] {
    const shown = first(items).map((item) => copy(item, depth + 1))
    return size > shown.length ? [...shown, `… ${count(size - shown.length, 'more item')}`] : shown
  }

  function record(target: object, depth: number): object {
    const keys = Object.keys(target)
    const shown = first(keys).map((key) => [shorten(key), copy(peek(target, key), depth + 1)])
    if (keys.length > shown.length) shown.push(['…', count(keys.length - shown.length, 'more key')])
    return Object.fromEntries(shown) as object
  }

  function copy(held: unknown, depth: number): unknown {
    budget--
    if (typeof held === 'string') return shorten(held)
    if (typeof held === 'function') return `function ${held.name}`
    if (typeof held !== 'object' || !held) return held
    const value = toRaw(held)
    if (value instanceof Date) return new Date(value)
    if (value instanceof RegExp) return shorten(String(value))
    const tag = Object.prototype.toString.call(value).slice(8, -1)
    if (depth >= MAX_DEPTH || budget < 0) return `(${tag})`
    if (isRef(value)) return copy(value.value, depth + 1)
    if (Array.isArray(value)) return list(value, value.length, depth)
    if (value instanceof Map || value instanceof Set) return { [tag]: list(value, value.size, depth) }
    if (ArrayBuffer.isView(value) && 'length' in value)
      return { [tag]: list(value as Uint8Array, value.length as number, depth) }
    if (value instanceof Error)
      return { name: value.name, message: shorten(String(value.message)), ...record(value, depth) }
    return tag === 'Object' ? record(value, depth) : `(${tag})`
  }

  try {
    return copy(root, 0)
  } catch {
    // A revoked proxy, a detached buffer or a computed ref can throw when it is read.
    return '(unreadable)'
  }
}
