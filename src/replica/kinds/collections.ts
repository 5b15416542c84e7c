import { editEntries } from '../entries'
import { HOLE, type Kind, type Layout, type Values } from '../types'
import { isObject, toRaw } from '../values'
import { sameItems } from './items'

/** A collection may hold a proxy of the raw key that we know. Returns a function that finds the one it holds. */
function keyFinder(target: Map<unknown, unknown> | Set<unknown>): (key: unknown) => unknown {
  let proxies: Map<unknown, unknown> | undefined
  return (key) => {
    if (!isObject(key) || target.has(key)) return key
    proxies ??= new Map([...target.keys()].filter(isObject).map((held) => [toRaw(held), held]))
    return proxies.get(key)
  }
}

function sameEntries<Target extends object>(
  this: Kind<Target>,
  target: Target,
  values: Values,
  layout: Layout,
): boolean {
  return !layout.tail && !Reflect.ownKeys(target).length && sameItems(this.read!(target), values)
}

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

  write(target, from, to, writer, hold) {
    const view = writer.view(target)
    const heldKey = keyFinder(target)
    editEntries(from, to, 2, {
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
    })
  },
}

export const set: Kind<Set<unknown>> = {
  create: () => new Set(),
  fieldKeys: Reflect.ownKeys,
  step: (_values, index) => `[${index}]`,
  read: (target) => [...Set.prototype.values.call(target)],
  same: sameEntries,

  write(target, from, to, writer, hold) {
    const view = writer.view(target)
    const heldKey = keyFinder(target)
    editEntries(from, to, 1, {
      keep() {},
      remove: (before) => view.delete(heldKey(from[before])),
      add: (after) => view.add(hold(to[after])),
    })
  },
}
