import { notCloneable } from '../errors/core'
import type { OffloadError } from '../errors/offload-error'
import { isComponent, tagOf } from '../errors/values'

export { tagOf }

/** The buffer of a typed array or DataView, and any other value as it is. */
export const bufferOf = (value: unknown): unknown => (ArrayBuffer.isView(value) ? value.buffer : value)

/** Whether structured cloning goes through the fields of `value`. A component is refused whole instead. */
export function hasFields(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || (tagOf(value) === 'Object' && !isComponent(value))
}

/** `root`, and each object that cloning it reaches, nearest first. It opens an object only after yielding it. */
export function* objectsIn(root: unknown): Generator<unknown> {
  const seen = new Set([root])
  for (const value of seen) {
    yield value
    const children =
      value instanceof Map || value instanceof Set ? value : hasFields(value) ? Object.values(value) : []
    for (const child of children) if (typeof child === 'object') seen.add(child)
  }
}

/** Names the part of `root` that cannot be cloned. Slow, so only for after cloning has failed. */
export function findUncloneable(root: unknown, name: string): OffloadError | undefined {
  const paths = new Map([[root, name]])
  for (const [value, path] of paths) {
    if (value instanceof Map || value instanceof Set) {
      // By position, since a key can be any value: `[...tags][2]`, or `[...prices][2][1]` for a Map's value.
      paths.set([...value], `[...${path}]`)
    } else if (hasFields(value)) {
      for (const [key, child] of Object.entries(value)) {
        if (!paths.has(child)) paths.set(child, Array.isArray(value) ? `${path}[${key}]` : `${path}.${key}`)
      }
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
