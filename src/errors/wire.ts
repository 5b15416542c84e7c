import { OffloadError } from './offload-error'
import { isComponent, tagOf } from './values'

/** A primitive, or the position of an object in the list. */
type Slot = unknown

type Field = [key: Slot, value: Slot, enumerable?: boolean]

/** An object that is cloned whole, or else the name of its class, what that is called with, and its fields. */
type Part = [whole: unknown] | [type: string, args: unknown[], fields: Field[]]

/**
 * A thrown value and all that it holds, ready for cloning. It is a flat list, so shared objects and cycles
 * survive, and no depth can overflow a stack.
 */
export type WireError = [root: Slot, parts: Part[]]

const ERRORS = [
  'TypeError',
  'RangeError',
  'SyntaxError',
  'ReferenceError',
  'EvalError',
  'URIError',
  'AggregateError',
  'DOMException',
  'Error',
]

/** Ends a walk through getters that make a new object on each read. */
const MAX_PARTS = 500_000

type Class = new (...args: unknown[]) => object

const classes = globalThis as unknown as Record<string, Class>

/** An error's own fields, and the getters of its classes. */
function keysOfError(error: object, type: string): string[] {
  const keys = ['name', 'message', 'stack', ...Object.getOwnPropertyNames(error)]
  for (let owner = error; (owner = Object.getPrototypeOf(owner)) instanceof classes[type];) {
    keys.push(
      ...Object.getOwnPropertyNames(owner).filter((key) => Object.getOwnPropertyDescriptor(owner, key)?.get),
    )
  }
  return keys
}

/** Packs a thrown value for another thread. Each part that cannot cross is replaced by a description of it. */
export function toWire(thrown: unknown): WireError {
  const positions = new Map<unknown, number>()

  function slotOf(value: unknown): Slot {
    if (Object(value) !== value && typeof value !== 'symbol') return value
    if (!positions.has(value)) positions.set(value, positions.size)
    return [positions.get(value)]
  }

  /** Errors and containers are taken apart, because one field that cannot be cloned would fail the whole. */
  function partOf(value: Record<string, unknown> & Set<unknown>): Part {
    const fieldOf = (key: string): Field => {
      let slot: Slot = '[unreadable]'
      try {
        slot = slotOf(value[key])
      } catch {
        // A getter that throws costs only its own field.
      }
      return [key, slot, Object.getOwnPropertyDescriptor(value, key)?.enumerable]
    }
    try {
      // The fields of a ref lead into Vue's insides.
      if (value.__v_isRef) value = { value: value.value } as never
      // The tag also finds the errors of another realm.
      const type = ERRORS.find((name) => value instanceof classes[name]) ?? tagOf(value)
      if (positions.size < MAX_PARTS && !isComponent(value)) {
        // A DOMException needs its name at once, to derive its code.
        if (ERRORS.includes(type))
          return [type, ['', String(value.name)], keysOfError(value, type).map(fieldOf)]
        if (type === 'Map' || type === 'Set')
          return [type, [], [...value.entries()].map((entry) => entry.map(slotOf) as Field)]
        if (type === 'Array') return [type, [value.length], Object.keys(value).map(fieldOf)]
        if (type === 'Object') return [type, [], Object.keys(value).map(fieldOf)]
        return [structuredClone(value)]
      }
    } catch {
      // A function, a DOM node, a revoked proxy and the like.
    }
    return [`[uncloneable ${typeof value}]`]
  }

  // The iterator also visits what `partOf` adds on the way.
  return [slotOf(thrown), Array.from(positions.keys() as Iterable<never>, partOf)]
}

/** Rebuilds what {@link toWire} packed. */
export function fromWire([root, parts]: WireError): unknown {
  const objects = parts.map(([type, args]) => {
    if (!args) return type
    // Each runtime embeds its own copy of OffloadError, so the name is the brand.
    const Class = args[1] === 'OffloadError' ? (OffloadError as Class) : classes[type as string]
    return new Class(...args)
  })
  const valueOf = (slot: Slot): unknown => (Array.isArray(slot) ? objects[slot[0]] : slot)

  objects.forEach((object, position) => {
    for (const [key, slot, enumerable] of parts[position][2] ?? []) {
      const value = valueOf(slot)
      if (object instanceof Map) object.set(valueOf(key), value)
      else if (object instanceof Set) object.add(value)
      // Defined, not assigned: the key may be `__proto__`, or a getter of DOMException.
      else
        Object.defineProperty(object, key as string, {
          value,
          enumerable,
          writable: true,
          configurable: true,
        })
    }
    // The prefix comes from pool/tooling.ts, which gives it to an import's name in development.
    if (process.env.NODE_ENV !== 'production' && object instanceof OffloadError) {
      for (const key of ['message', 'stack'] as const)
        object[key] = String(object[key]).replace('"__import__', '"')
    }
  })
  return valueOf(root)
}
