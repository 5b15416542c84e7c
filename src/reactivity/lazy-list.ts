/**
 * A getter's long list of rows must hold Vue's proxy of each. Making 100,000 of them grows Vue's WeakMap in steps that
 * cannot be sliced, and slows each garbage collection, though a table shows a few dozen. So such a list is a Proxy that
 * wraps each row when it is read. Before anything is put into the list, it wraps them all.
 */
import { reactive } from 'vue'
import { lazyLists, type LazyList } from '../replica/lazy'
import type { Values } from '../replica/types'
import { isObject, sameValues } from '../replica/values'

/** For an ordinary list that was found to match a lazy one: what it held then, and the same unwrapped. */
const matches = /* @__PURE__ */ new WeakMap<Values, { held: Values; rows: Values }>()

/** A first read's list stays for as long as results match it, so only its first comparison looks up the proxies. */
function* holdsProxiesOf(list: Values, rows: Values): Generator<void, boolean> {
  const lazy = lazyLists.get(list)
  if (lazy?.isSameAs) return sameValues(lazy.items, rows)
  const match = matches.get(list)
  if (match && sameValues(list, match.held)) return sameValues(match.rows, rows)
  if (list.length !== rows.length) return false
  const held = [...list]
  for (let i = 0; i < held.length; i++) {
    if (held[i] !== reactive(rows[i] as object)) return false
    if (i % 512 === 511) yield
  }
  matches.set(list, { held, rows })
  return true
}

/** A list of the reactive proxy of each of `rows`, which must not change. */
export function lazyList(rows: Values): Values {
  const items = rows.slice()
  const inside: LazyList = { items, isSameAs: (other) => holdsProxiesOf(other, rows) }
  // Vue would not give the proxy again for a row that has been sealed or marked raw since.
  const proxies = new Map<unknown, unknown>()
  const wrap = (row: unknown): unknown =>
    proxies.get(row) ?? proxies.set(row, reactive(row as object)).get(row)
  function get(_items: Values, key: PropertyKey, receiver?: unknown): unknown {
    const value: unknown = Reflect.get(items, key, receiver)
    return isObject(value) && Object.hasOwn(items, key) ? wrap(value) : value
  }
  function wrapAll(): Values {
    items.forEach((row, index) => (items[index] = wrap(row)))
    inside.isSameAs = undefined
    for (const trap in traps) Reflect.deleteProperty(traps, trap)
    return items
  }
  const traps: ProxyHandler<Values> = {
    get,
    getOwnPropertyDescriptor(_items, key) {
      const field = Reflect.getOwnPropertyDescriptor(items, key)
      return field && { ...field, value: get(items, key) }
    },
    // An assignment comes here too.
    defineProperty: (_items, key, field) => Reflect.defineProperty(wrapAll(), key, field),
    preventExtensions: () => Reflect.preventExtensions(wrapAll()),
  }
  const list = new Proxy(items, traps)
  lazyLists.set(list, inside)
  return list
}
