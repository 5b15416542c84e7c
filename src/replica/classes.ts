/** Stands for the missing prototype of `Object.create(null)`. No class can have this name. */
export const NULL_CLASS = { name: 'null', members: [] }

const builtIns = new WeakMap<object, boolean>()

/** True for `Object.prototype`, `Map.prototype` and the like, also those of another frame. */
export function isBuiltIn(prototype: object): boolean {
  let known = builtIns.get(prototype)
  if (known === undefined) {
    const Class: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value
    known =
      typeof Class === 'function' &&
      Class.prototype === prototype &&
      // Node writes its DOMException in JavaScript.
      (Class.name === 'DOMException' ||
        /\{\s*\[native code]\s*}$/.test(Function.prototype.toString.call(Class)))
    builtIns.set(prototype, known)
  }
  return known
}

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
