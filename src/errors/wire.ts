import type { WireError, WireErrorObject } from '../protocol'
import { OffloadError, type OffloadErrorCode } from './offload-error'

const BUILT_IN = [
  'TypeError',
  'RangeError',
  'SyntaxError',
  'ReferenceError',
  'EvalError',
  'URIError',
  'AggregateError',
  'DOMException',
]

/** Errors nested deeper than this are left out, so that a chain of causes cannot overflow the stack. */
const MAX_DEPTH = 50

const classes = globalThis as unknown as Record<string, new (...args: unknown[]) => Error>

/** Packs a thrown value for another thread. What cannot be cloned is replaced by a description of it. */
export function toWire(error: unknown, parents: readonly unknown[] = []): WireError {
  try {
    if (!(error instanceof Error)) return { value: structuredClone(error) }
    if (parents.includes(error) || parents.length > MAX_DEPTH) return { value: String(error) }
    const nested = (value: unknown): WireError => toWire(value, [...parents, error])
    const wire: WireErrorObject = {
      type: BUILT_IN.find((name) => error instanceof classes[name]) ?? 'Error',
      name: String(error.name),
      message: String(error.message),
      stack: error.stack && String(error.stack),
      fields: [],
    }
    for (const [key, { value, enumerable }] of Object.entries(Object.getOwnPropertyDescriptors(error))) {
      if (key === 'errors' && error instanceof AggregateError) wire.errors = error.errors.map(nested)
      else if (enumerable || key === 'cause') wire.fields.push([key, nested(value), enumerable!])
    }
    return wire
  } catch {
    return { value: `[uncloneable ${typeof error}]` }
  }
}

/** Rebuilds what {@link toWire} packed. */
export function fromWire(wire: WireError): unknown {
  if ('value' in wire) return wire.value
  const error = construct(wire)
  // Defined, not assigned: the key may be `__proto__`, or a getter of DOMException.
  const define = (key: string, value: unknown, enumerable?: boolean): unknown =>
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true })
  if (error.name !== wire.name) define('name', wire.name)
  if (wire.stack) define('stack', wire.stack)
  for (const [key, value, enumerable] of wire.fields) define(key, fromWire(value), enumerable)
  return error
}

function construct({ type, name, message, errors = [] }: WireErrorObject): Error {
  // Each runtime embeds its own copy of the class, so the name is the brand. The code follows as a field.
  if (name === 'OffloadError') return new OffloadError('' as OffloadErrorCode, message)
  if (type === 'AggregateError') return new AggregateError(errors.map(fromWire), message)
  return type === 'DOMException' ? new DOMException(message, name) : new classes[type](message)
}
