/**
 * An object's own properties, as a flat list of key, value and flags for each.
 *
 * An ordinary record needs no such list: its keys are in its layout. The list serves all others: big
 * dictionaries, accessors, refs, symbol keys, and extra properties on an array or a Map. It is kept at the
 * end of the object's `Values`, followed by its length.
 */
import { editEntries } from './entries'
import {
  FROZEN,
  SEALED,
  type Contents,
  type Hold,
  type Layout,
  type Realm,
  type Values,
  type Writer,
} from './types'
import { isIndexKey, RAW_MARK } from './values'

export const FIELD_SIZE = 3

export const HIDDEN = 1
const READ_ONLY = 2
const PERMANENT = 4

/** Flags note only what `lock` does not imply, so that the fields of a frozen record are ordinary ones. */
export function flagsOf({ enumerable, writable, configurable }: PropertyDescriptor, lock: number): number {
  return (
    (enumerable ? 0 : HIDDEN) |
    (writable !== false || lock === FROZEN ? 0 : READ_ONLY) |
    (configurable || lock >= SEALED ? 0 : PERMANENT)
  )
}

/** A proxy that works its fields out, as VueUse's `reactiveComputed` does, describes each as empty and read-only. */
const holdsValue = (property: PropertyDescriptor): boolean =>
  property.value !== undefined || !!property.writable || ('value' in property && !property.configurable)

/** An error's getters cross as their values: that is how some HTTP clients give its `status` and `data`. */
function accessorOf(target: object, property: PropertyDescriptor, realm: Realm): unknown {
  const accessor = realm.fromAccessor(property)
  try {
    const isOwnGetter = target instanceof Error && property.get && !property.set
    return isOwnGetter ? property.get!.call(target) : accessor
  } catch {
    return accessor
  }
}

export function readFields(target: object, keys: PropertyKey[], lock: number, realm: Realm): Values {
  const fields: Values = []
  for (const key of keys) {
    if (key === RAW_MARK) continue
    const property = Object.getOwnPropertyDescriptor(target, key)!
    const value = holdsValue(property) ? property.value : accessorOf(target, property, realm)
    fields.push(key, value, flagsOf(property, lock))
  }
  return fields
}

/** The values that belong to the object's kind, such as an array's items. */
export function bodyOf({ layout, values }: Contents): Values {
  if (layout.keys) return []
  return layout.tail ? values.slice(0, -1 - (values.at(-1) as number)) : values
}

export function fieldsOf({ layout, values }: Contents): Values {
  if (layout.keys) return layout.keys.flatMap((key, index) => [key, values[index], 0])
  return layout.tail ? values.slice(-1 - (values.at(-1) as number), -1) : []
}

/** The value of one field, as it was noted. */
export function fieldOf(contents: Contents, key: unknown): unknown {
  const { layout, values } = contents
  if (layout.keys) return values[layout.keys.indexOf(key as string)]
  if (layout.kind === 'array' && isIndexKey(key)) return bodyOf(contents)[Number(key)]
  const fields = fieldsOf(contents)
  for (let i = 0; i < fields.length; i += FIELD_SIZE) if (fields[i] === key) return fields[i + 1]
}

export function withFields(body: Values, fields: Values): Values {
  return fields.length ? body.concat(fields, fields.length) : body
}

/** `layout` is the object's present one. */
export function writeFields(
  target: object,
  layout: Layout,
  from: Values,
  to: Values,
  writer: Writer,
  hold: Hold,
  realm: Realm,
): void {
  const define = (index: number): void => {
    const value = to[index + 1]
    const flags = to[index + 2] as number
    Object.defineProperty(target, to[index] as PropertyKey, {
      ...(realm.toAccessor(value, layout.deep) ?? { value: hold(value), writable: !(flags & READ_ONLY) }),
      enumerable: !(flags & HIDDEN),
      configurable: !(flags & PERMANENT) && layout.lock < SEALED,
    })
  }
  editEntries(from, to, FIELD_SIZE, {
    sortsItself: (key) => isIndexKey(key) && !Object.hasOwn(target, key as string),
    keep(before, after) {
      if (Object.is(from[before + 1], to[after + 1]) && from[before + 2] === to[after + 2]) return
      define(after)
      writer.touched(target, to[after] as PropertyKey)
    },
    remove: (before) => delete (writer.view(target) as Record<PropertyKey, unknown>)[from[before] as string],
    add(after) {
      const key = to[after] as PropertyKey
      const view = writer.view(target)
      // Vue does not observe `defineProperty`, so the view must see the key arrive. Assigning an inherited key
      // such as `__proto__` would run its setter; deleting it wakes the same watchers.
      if (view !== target && key in target) {
        Object.defineProperty(target, key, { configurable: true })
        Reflect.deleteProperty(view, key)
      } else if (view !== target) Reflect.set(view, key, undefined)
      define(after)
    },
  })
}
