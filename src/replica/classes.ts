import { isBuiltIn } from './built-ins'

/** Stands for the missing prototype of `Object.create(null)`. No class can have this name. */
export const NULL_CLASS = { name: 'null', members: [] }

/** The names that instances inherit from the user's classes in this chain. */
export function membersOf(prototype: object | null): string[] {
  const members = new Set<string>()
  for (; prototype && !isBuiltIn(prototype); prototype = Object.getPrototypeOf(prototype) as object | null) {
    for (const name of Object.getOwnPropertyNames(prototype)) members.add(name)
  }
  members.delete('constructor')
  return [...members]
}

/**
 * What both threads have of their own and know by one name: a class, and the instances that it keeps as constants.
 * Those cross as that name, so that `row.status === Status.OPEN` holds in a worker.
 */
export function namedValuesOf(name: string, Class: { prototype: object }): [string, object][] {
  const constants = Object.entries(Class).filter(([, value]) =>
    Object.prototype.isPrototypeOf.call(Class.prototype, value),
  )
  return [[name, Class], ...constants.map(([key, value]): [string, object] => [`${name}.${key}`, value])]
}

export function classNameOf(prototype: object | null): string {
  const Class: unknown = prototype && Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value
  return (typeof Class === 'function' && Class.name) || 'anonymous'
}
