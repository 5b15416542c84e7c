/** The kinds that hold one value, or none that can change. */
import type { Kind } from '../types'

export const date: Kind<Date> = {
  create: () => new Date(NaN),
  fieldKeys: Object.keys,
  read: (target) => [target.getTime()],
  same: (target, values) =>
    values.length === 1 && target.getTime() === values[0] && !Object.keys(target).length,
  write: (target, _from, [time]) => target.setTime(time as number),
}

export const regexp: Kind<RegExp> = {
  seed: (target) => [target.source, target.flags],
  create: ([source, flags]: string[]) => new RegExp(source, flags),
  fieldKeys: Object.keys,
  read: (target) => [target.lastIndex],
  write: (target, _from, [lastIndex]) => void (target.lastIndex = lastIndex as number),
}

const ERROR_CLASSES = [
  'TypeError',
  'RangeError',
  'SyntaxError',
  'ReferenceError',
  'URIError',
  'EvalError',
  'AggregateError',
  'DOMException',
]

type Constructors = Record<string, new (...args: unknown[]) => Error>

export const error: Kind<Error> = {
  seed: (target) => [
    ERROR_CLASSES.find((name) => target instanceof (globalThis as unknown as Constructors)[name]) ?? 'Error',
    String(target.name),
    String(target.message),
    String(target.stack),
  ],
  create([className, name, message, stack]: string[]) {
    const Class = (globalThis as unknown as Constructors)[className]
    const made = className === 'DOMException' ? new Class(message, name) : new Class([])
    for (const key of Object.getOwnPropertyNames(made)) Reflect.deleteProperty(made, key)
    // Engines keep the stack in different places, so it is set once and never compared.
    return Object.defineProperty(made, 'stack', { value: stack, writable: true, configurable: true })
  },
  fieldKeys: (target) => Object.getOwnPropertyNames(target).filter((key) => key !== 'stack'),
}

/** Objects that structured cloning carries and that nothing can change: a Blob, a File, a CryptoKey. */
export const constant: Kind<object> = { fixed: true, seed: (target) => target, create: (seed) => seed }

export const symbol: Kind<symbol> = {
  fixed: true,
  seed: (target) => [Symbol.keyFor(target), target.description],
  create([key, description]: (string | undefined)[]) {
    if (key !== undefined) return Symbol.for(key)
    const wellKnown = description?.startsWith('Symbol.') && Reflect.get(Symbol, description.slice(7))
    return typeof wellKnown === 'symbol' ? wellKnown : Symbol(description)
  },
}

/** What cannot cross. It stays on the main thread, and the worker gets a placeholder. */
export const opaque: Kind<object> = {
  fixed: true,
  seed: (target, realm) => realm.describeOpaque!(target),
  create: (seed, _contents, realm) => realm.createPlaceholder!(seed),
}
