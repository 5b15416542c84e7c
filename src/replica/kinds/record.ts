import type { Kind, Layout } from '../types'
import { sameValue } from '../values'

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

/** Plain objects and class instances. They have fields and nothing else. */
export const record: Kind<Fields> = {
  create: (_seed, { layout }) => (layout.keys ? { ...templateOf(layout, layout.keys) } : {}),
  fieldKeys: Reflect.ownKeys,

  // The hottest loop of the library. Inside `for...in` the engine reads `target[key]` by offset, with no
  // lookup and no array of keys.
  same(target, values, { keys }) {
    if (!keys) return false
    let index = 0
    for (const key in target) {
      if (key !== keys[index] || !sameValue(target[key], values[index])) return false
      index++
    }
    return index === keys.length
  },
}
