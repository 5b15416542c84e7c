import { hasFields, objectsIn } from '../protocol/cloneable'

/** Vue's marks, read directly so that the core does not need Vue. */
interface Wrapped {
  __v_raw?: unknown
  __v_isRef?: boolean
  value?: unknown
}

const isWrapped = (value: unknown): value is Wrapped =>
  !!((value as Wrapped)?.__v_raw || (value as Wrapped)?.__v_isRef === true)

/** Copies the containers under `root` with no recursion, and keeps sharing and cycles. */
function copyUnwrapped(root: unknown): unknown {
  const copies = new Map<unknown, unknown>()
  function copyOf(value: unknown): unknown {
    if (typeof value !== 'object') return value
    while (isWrapped(value)) value = value.__v_raw ?? value.value
    if (!copies.has(value)) {
      if (value instanceof Map) copies.set(value, new Map())
      else if (value instanceof Set) copies.set(value, new Set())
      // Spread, not assigned key by key, so that a key named `__proto__` is an own field from the start.
      else if (hasFields(value)) copies.set(value, Array.isArray(value) ? value.slice() : { ...value })
    }
    return copies.get(value) ?? value
  }

  const result = copyOf(root)
  for (const [source, copy] of copies) {
    if (copy instanceof Map)
      (source as typeof copy).forEach((item, key) => copy.set(copyOf(key), copyOf(item)))
    else if (copy instanceof Set) (source as typeof copy).forEach((item) => copy.add(copyOf(item)))
    else if (Array.isArray(copy)) copy.forEach((item, index) => (copy[index] = copyOf(item)))
    else if (hasFields(copy)) for (const key of Object.keys(copy)) copy[key] = copyOf(copy[key])
  }
  return result
}

/**
 * Gives `root` with every reactive proxy and ref, at any depth, replaced by its data: a proxy cannot be cloned,
 * and a ref clones into its internals. Data that holds neither is returned as it is.
 */
export function unwrap<Value extends object>(root: Value): Value {
  for (const value of objectsIn(root)) if (isWrapped(value)) return copyUnwrapped(root) as Value
  return root
}
