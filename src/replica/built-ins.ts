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
