import type { Classes } from '../../protocol/bundled'
import { cannotCross, missingMethod, placeholderUsed, unknownClass } from '../../errors/state'
import { classNameOf } from '../../replica/classes'
import { describe } from '../../replica/kinds'
import type { ClassInfo, Contents, KindName, Realm } from '../../replica/types'
import { isObject, isRef } from '../../replica/values'
import type { Opaque } from '../../protocol/store'
import type { Faults } from './faults'

const UNKNOWN_CLASS: ClassInfo = { name: '?', members: [] }

const TRAPS = [
  'set',
  'has',
  'ownKeys',
  'deleteProperty',
  'defineProperty',
  'getOwnPropertyDescriptor',
  'getPrototypeOf',
  'setPrototypeOf',
  'preventExtensions',
  'apply',
  'construct',
]

/** The worker's side: it stands in for refs, classes and whatever stayed on the main thread. */
export class WorkerRealm implements Realm {
  /** The controllers of the signals among the running call's arguments. */
  signals: AbortController[] = []
  /** A ref was put where it should be unwrapped, which only a rebuilt replica will do. */
  hasLooseRefs = false

  #placeholders = new WeakMap<object, Opaque>()
  /** The ref or placeholder behind each getter that stands for one. */
  #behindGetter = new WeakMap<object, object>()
  #prototypes = new Map<string, object>()
  #classes = new Map<object | null, ClassInfo>()
  #served = new Set<object>()

  constructor(
    readonly faults: Faults,
    readonly pathOf: (target: object) => string,
  ) {}

  learn(classes: Classes = {}): void {
    for (const [name, { prototype }] of Object.entries(classes)) {
      if (this.#prototypes.has(name)) continue
      this.#prototypes.set(name, prototype)
      this.#classes.set(prototype, { name, members: [] })
      this.#served.add(prototype)
    }
  }

  isOpaque(value: object): boolean {
    return this.#placeholders.has(value)
  }

  classOf(prototype: object | null, kind: KindName): ClassInfo | undefined {
    // As in a thrown error, a class of error that the other thread lacks gives way to the nearest built-in one.
    return this.#classes.get(prototype) ?? (kind === 'error' ? undefined : UNKNOWN_CLASS)
  }

  prototypeOf(type: ClassInfo, builtIn: object): object {
    let prototype = this.#prototypes.get(type.name)
    if (!prototype) {
      prototype = Object.create(builtIn) as object
      for (const member of ['constructor', ...type.members]) {
        const refuse = (): never => this.faults.raise(missingMethod(type.name, member))
        Object.defineProperty(
          prototype,
          member,
          member === 'constructor' && Array.isArray(builtIn)
            ? { value: Array }
            : { get: refuse, set: refuse },
        )
      }
      this.#prototypes.set(type.name, prototype)
      this.#classes.set(prototype, type)
    }
    return prototype
  }

  fromAccessor({ get, set }: PropertyDescriptor): unknown {
    return this.#behindGetter.get(get!) ?? get ?? set
  }

  toAccessor(value: unknown, deep: boolean): PropertyDescriptor | undefined {
    if (!isObject(value)) return undefined
    const role = this.#placeholders.get(value)?.role
    if (role !== 'accessor' && !(deep && (role === 'computed' || isRef(value)))) return undefined
    // A placeholder refuses `value` as it does any other key.
    const box = value as { value: unknown }
    const get = (): unknown => box.value
    this.#behindGetter.set(get, box)
    return { get, set: (next) => (box.value = next) }
  }

  createRef(shallow: boolean): { value: unknown } {
    return Object.defineProperties(
      { value: undefined },
      { __v_isRef: { value: true }, __v_isShallow: { value: shallow } },
    )
  }

  createPlaceholder(opaque: Opaque): object {
    if (opaque.role === 'signal') return this.signals[this.signals.push(new AbortController()) - 1].signal
    const refuse = (): never => this.faults.raise(placeholderUsed(this.pathOf(placeholder), opaque.what))
    const placeholder: object = new Proxy(opaque.role === 'function' ? function () {} : {}, {
      ...Object.fromEntries(TRAPS.map((trap) => [trap, refuse])),
      // Moving a value asks whether it is a ref or a proxy, and returning it asks whether it is a promise.
      get: (_target, key) =>
        String(key).startsWith('__v_') || (key === 'then' && opaque.role !== 'promise')
          ? undefined
          : refuse(),
    })
    this.#placeholders.set(placeholder, opaque)
    return placeholder
  }

  checkSendable(target: object, { layout, values }: Contents, before?: Contents): void {
    if (layout.kind === 'buffer' && before && before.values.length !== values.length) {
      throw cannotCross(this.pathOf(target), 'a buffer that was transferred away')
    }
    if (layout === before?.layout) return
    if (layout.kind === 'opaque')
      throw cannotCross(this.pathOf(target), this.#placeholders.get(target)?.what ?? describe(target))
    if (layout.type) {
      const prototype = Object.getPrototypeOf(target) as object | null
      if (layout.type === UNKNOWN_CLASS || (!before && this.#hasPrivateFields(prototype))) {
        throw unknownClass(this.pathOf(target), classNameOf(prototype))
      }
    }
    if (layout.tail && layout.deep && values.some(isRef)) this.hasLooseRefs = true
  }

  #hasPrivateFields(prototype: object | null): boolean {
    if (!prototype || !this.#served.has(prototype)) return false
    return /\bthis\.#/.test(String(prototype.constructor))
  }
}
