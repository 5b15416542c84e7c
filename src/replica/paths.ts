import { bodyOf, FIELD_SIZE, fieldsOf } from './fields'
import { kinds } from './kinds'
import type { Reader } from './reader'
import { atOnce } from './steps'
import type { Contents } from './types'
import { hasIdentity, keyStep } from './values'

/** For each object, the one that holds it on a shortest path. A root has none. */
export type Holders = Map<unknown, object | undefined>

/** Searches the live graph breadth first, until it has found all of `wanted`. It can pause after each object. */
export function* search(
  reader: Reader,
  roots: unknown[],
  wanted: Iterable<unknown>,
): Generator<void, Holders> {
  const holders: Holders = new Map(roots.filter(hasIdentity).map((root) => [root, undefined]))
  const missing = new Set([...wanted].filter((target) => !holders.has(target)))
  for (const holder of holders.keys()) {
    if (!missing.size) break
    const { layout, values } = reader.read(holder as object, false)
    if (kinds[layout.kind].binary) continue
    for (const value of values) {
      if (!hasIdentity(value) || holders.has(value)) continue
      holders.set(value, holder as object)
      missing.delete(value)
    }
    yield
  }
  return holders
}

function stepTo(child: unknown, contents: Contents): string {
  const body = bodyOf(contents)
  const index = body.indexOf(child)
  if (index >= 0) return kinds[contents.layout.kind].step?.(body, index) ?? ''
  const fields = fieldsOf(contents)
  const position = fields.indexOf(child)
  return keyStep(fields[position - (position % FIELD_SIZE)])
}

/**
 * Where an object is now, such as `rows[3].tags`. It searches the whole graph, so it is for error messages.
 * @param roots Where to start, by name. The state's name is ''.
 * @param last A step to add, for a field of the object.
 */
export function pathOf(reader: Reader, roots: Record<string, unknown>, target: unknown, last = ''): string {
  const holders = atOnce(search(reader, Object.values(roots), [target]))
  if (!holders.has(target)) return `(an object outside the state)${last}`
  let path = last
  for (let holder; (holder = holders.get(target)); target = holder) {
    const contents = reader.read(holder, false)
    // Such a ref goes by its own name, and not by that of its field as well.
    if (contents.layout.kind === 'fieldRef') path = path.replace(keyStep(contents.values[1]), '')
    else path = stepTo(target, contents) + path
  }
  const name = Object.keys(roots).find((key) => roots[key] === target)!
  return (name + path).replace(/^\.|^\["@+(.*?)"]/, '$1') || '(the state)'
}
