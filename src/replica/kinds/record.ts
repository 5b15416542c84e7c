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

/**
 * One bit for each field that went from one primitive to another.
 *
 * This is the hottest loop of the library. Inside `for...in` the engine reads `target[key]` by offset, with no
 * lookup and no array of keys.
 */
export function changedFields(target: Fields, values: Values, keys: readonly string[]): number {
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
  fieldKeys: Reflect.ownKeys,
  same: (target, values, { keys }) => !!keys && !changedFields(target, values, keys),
}
