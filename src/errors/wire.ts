import type { WireError } from '../protocol/messages'
import { OffloadError } from './offload-error'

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

type ErrorClass = new (message: string, name: string) => Error

const classes = globalThis as unknown as Record<string, ErrorClass>

/** Packs a thrown value for another thread. What cannot be cloned is replaced by a description of it. */
export function toWire(error: unknown, parents: readonly unknown[] = []): WireError {
  try {
    if (!(error instanceof Error)) return { value: structuredClone(error) }
    if (parents.includes(error) || parents.length > MAX_DEPTH) return { value: String(error) }
    const nested = (value: unknown): WireError => toWire(value, [...parents, error])
    return {
      type: BUILT_IN.find((name) => error instanceof classes[name]) ?? 'Error',
      name: String(error.name),
      fields: [...new Set(['name', 'message', 'stack', ...Object.getOwnPropertyNames(error)])].map((key) => {
        const value: unknown = error[key as keyof Error]
        const wire = key === 'errors' && Array.isArray(value) ? value.map(nested) : nested(value)
        return [key, wire, Object.keys(error).includes(key)]
      }),
    }
  } catch {
    return { value: `[uncloneable ${typeof error}]` }
  }
}

/** Rebuilds what {@link toWire} packed. */
export function fromWire(wire: WireError): unknown {
  if (Array.isArray(wire)) return wire.map(fromWire)
  if ('value' in wire) return wire.value
  // Each runtime embeds its own copy of OffloadError, so the name is the brand.
  const Class = wire.name === 'OffloadError' ? (OffloadError as ErrorClass) : classes[wire.type]
  // The fields fill it in. Only a DOMException needs its name now, to derive its code.
  const error = new Class('', wire.name)
  for (const [key, value, enumerable] of wire.fields) {
    // Defined, not assigned: the key may be `__proto__`, or a getter of DOMException.
    Object.defineProperty(error, key, {
      value: fromWire(value),
      enumerable,
      writable: true,
      configurable: true,
    })
  }
  return error
}
