import { notCloneable } from './errors/core'
import type { OffloadError } from './errors/offload-error'

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1)

const isComponent = (value: unknown): boolean => typeof (value as { $emit?: unknown })?.$emit === 'function'

/** Whether structured cloning goes through the fields of `value`. A component is refused whole instead. */
export function hasFields(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || (tagOf(value) === 'Object' && !isComponent(value))
}

/** Each object that cloning `root` reaches, nearest first. It opens an object only after yielding it. */
export function* objectsIn(root: object): Generator<object> {
  const seen = new Set([root])
  for (const value of seen) {
    yield value
    const children =
      value instanceof Map || value instanceof Set ? [...value] : hasFields(value) ? Object.values(value) : []
    for (const child of children) if (typeof child === 'object' && child) seen.add(child)
  }
}

/** Names the part of `root` that cannot be cloned. Slow, so only for after cloning has failed. */
export function findUncloneable(root: unknown, name: string): OffloadError | undefined {
  const paths = new Map([[root, name]])
  for (const [value, path] of paths) {
    const visit = (child: unknown, step: string): unknown => paths.has(child) || paths.set(child, path + step)
    if (value instanceof Map) {
      for (const [key, child] of value) {
        visit(key, '.keys()')
        visit(child, `.get(${typeof key === 'object' ? '…' : String(key)})`)
      }
    } else if (value instanceof Set) {
      for (const child of value) visit(child, '.values()')
    } else if (hasFields(value)) {
      for (const key of Object.keys(value)) visit(value[key], /^\d+$/.test(key) ? `[${key}]` : `.${key}`)
    } else if (isComponent(value)) {
      return notCloneable(path, 'Vue component')
    } else {
      try {
        structuredClone(value)
      } catch {
        return notCloneable(path, tagOf(value))
      }
    }
  }
}
