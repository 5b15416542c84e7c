import { editEntries } from '../entries'
import { atOnce } from '../steps'
import { HOLE, type Kind, type Layout, type Values } from '../types'
import { isObject, sameValue, toRaw } from '../values'
import { STRIDE } from './items'

/** A collection may hold a proxy of the raw key that we know. Returns a function that finds the one it holds. */
function keyFinder(target: Map<unknown, unknown> | Set<unknown>): (key: unknown) => unknown {
  let proxies: Map<unknown, unknown> | undefined
  return (key) => {
    if (!isObject(key) || target.has(key)) return key
    proxies ??= new Map([...target.keys()].filter(isObject).map((held) => [toRaw(held), held]))
    return proxies.get(key)
  }
}

/** It copies nothing, and calls no method that a subclass may have replaced. */
function* sameEntriesInSteps(target: object, values: Values, layout: Layout): Generator<void, boolean> {
  if (layout.tail || Reflect.ownKeys(target).length) return false
  const items = layout.kind === 'map' ? Map.prototype.values.call(target) : undefined
  let index = 0
  for (const key of items ? Map.prototype.keys.call(target) : Set.prototype.keys.call(target)) {
    if (!sameValue(key, values[index++]) || (items && !sameValue(items.next().value, values[index++])))
      return false
    if (index % STRIDE === 0) yield
  }
  return index === values.length
}

const sameEntries = (target: object, values: Values, layout: Layout): boolean =>
  atOnce(sameEntriesInSteps(target, values, layout))

/** Keys and values, alternating. */
export const map: Kind<Map<unknown, unknown>> = {
  create: () => new Map(),
  fieldKeys: Reflect.ownKeys,

  step(values, index) {
    const key = values[index - (index % 2)]
    return `.get(${typeof key === 'string' ? JSON.stringify(key) : Object(key) === key ? '…' : String(key)})`
  },

  read(target) {
    const values: unknown[] = []
    Map.prototype.forEach.call(target, (value, key) => values.push(key, value))
    return values
  },

  same: sameEntries,
  sameInSteps: sameEntriesInSteps,

  write(target, from, to, writer, hold, kept) {
    const view = writer.view(target)
    const heldKey = keyFinder(target)
    editEntries(
      from,
      to,
      2,
      {
        keep(before, after) {
          if (!Object.is(from[before + 1], to[after + 1])) view.set(heldKey(to[after]), hold(to[after + 1]))
        },
        remove: (before) => view.delete(heldKey(from[before])),
        add(after) {
          const key = hold(to[after])
          // The view would strip the proxy from a key that the Map does not have yet.
          if (!Object.is(key, to[after])) target.set(key, HOLE)
          view.set(key, hold(to[after + 1]))
        },
      },
      kept,
    )
  },
}

export const set: Kind<Set<unknown>> = {
  create: () => new Set(),
  fieldKeys: Reflect.ownKeys,
  step: (_values, index) => `[${index}]`,
  read: (target) => [...Set.prototype.values.call(target)],
  same: sameEntries,
  sameInSteps: sameEntriesInSteps,

  write(target, from, to, writer, hold, kept) {
    const view = writer.view(target)
    const heldKey = keyFinder(target)
    editEntries(
      from,
      to,
      1,
      {
        keep() {},
        remove: (before) => view.delete(heldKey(from[before])),
        add: (after) => view.add(hold(to[after])),
      },
      kept,
    )
  },
}
