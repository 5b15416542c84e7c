import type { Kind, Layout, Values } from '../types'
import { hasIdentity, sameValue } from '../values'

type Fields = Record<string, unknown>

const templates = new WeakMap<Layout, object>()

/** Parsed objects have room for all their fields; ones built key by key keep most in a second allocation. */
function templateOf(layout: Layout, keys: readonly string[]): object {
  let template = templates.get(layout)
  if (!template) {
    template = JSON.parse(`{${keys.map((key) => `${JSON.stringify(key)}:null`)}}`) as object
    templates.set(layout, template)
  }
  return template
}

/** What `changedFields` gives for a change that a set of bits cannot describe. */
export const RESHAPED = -1

/** So many bits fit in an integer that needs no allocation. */
const MASK_BITS = 30

/** A layout that this many objects have had is taken for that of a table's rows. */
const COMMON = 100

/**
 * The hottest loop of the library. Inside `for...in` V8 reads `row[key]` by offset, with no lookup and no array
 * of keys, but only until the loop has met one object that is stored as a hash table. Such objects tend to be one
 * of a kind, so they are kept away from it.
 */
function isSameRow(row: Fields, values: Values, keys: readonly string[]): boolean {
  let index = 0
  for (const key in row) {
    if (key !== keys[index]) return false
    const held = row[key]
    const shadow = values[index++]
    // Once both are known to be numbers, V8 compares them in place rather than through a call.
    const isSame =
      typeof held === 'number' ? typeof shadow === 'number' && Object.is(held, shadow) : held === shadow
    if (!isSame) return false
  }
  return index === keys.length
}

/** One bit for each field that went from one primitive to another. */
export function changedFields(target: Fields, values: Values, layout: Layout): number {
  const keys = layout.keys!
  if (layout.uses! > COMMON && isSameRow(target, values, keys)) return 0
  let mask = 0
  let index = 0
  for (const key in target) {
    if (key !== keys[index]) return RESHAPED
    const held = target[key]
    if (!sameValue(held, values[index])) {
      if (index >= MASK_BITS || hasIdentity(held) || hasIdentity(values[index])) return RESHAPED
      mask |= 1 << index
    }
    index++
  }
  return index === keys.length ? mask : RESHAPED
}

/** Plain objects and class instances. They have fields and nothing else. */
export const record: Kind<Fields> = {
  create: (_seed, { layout }) => (layout.keys ? { ...templateOf(layout, layout.keys) } : {}),

  /** For a row, `Reflect.ownKeys` takes three times as long. */
  fieldKeys(target) {
    const names: PropertyKey[] = Object.getOwnPropertyNames(target)
    const symbols = Object.getOwnPropertySymbols(target)
    return symbols.length ? names.concat(symbols) : names
  },

  same: (target, values, layout) => !!layout.keys && !changedFields(target, values, layout),

  /** A dictionary has a key, a value and flags for each field, and then their count. */
  *sameInSteps(target, values) {
    const keys = Object.keys(target)
    if (keys.length * 3 + 1 !== values.length) return false
    for (let i = 0; i < keys.length; i++) {
      // A ref or an accessor has what stands for it in the shadow, so it differs here and is read the long way.
      if (keys[i] !== values[i * 3] || !sameValue(target[keys[i]], values[i * 3 + 1])) return false
      if (i % 1024 === 1023) yield
    }
    return true
  },
}
