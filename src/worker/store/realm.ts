import type { Classes } from '../../protocol/bundled'
import { cannotCross, missingMethod, placeholderUsed, unknownClass } from '../../errors/state'
import { classNameOf, namedValuesOf } from '../../replica/classes'
import { describe } from '../../replica/kinds'
import type { ClassInfo, Contents, KindName, Realm, RefKind, Values } from '../../replica/types'
import { isObject, isRef } from '../../replica/values'
import type { Opaque } from '../../protocol/store'
import { Faults } from './faults'
import { raw, removeProxiesIn } from './proxies'
import { WorkerRef, type RefOwner } from './ref'
import type { View } from './view'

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
export class WorkerRealm implements Realm, RefOwner {
  /** The controllers of the signals among the running call's arguments. */
  readonly signals: AbortController[] = []
  readonly faults = new Faults()
  /** The refs that no field unwraps. */
  readonly bareRefs = new Set<unknown>()
  hasSetCustomRef = false

  #placeholders = new WeakMap<object, Opaque>()
  /** The ref or placeholder behind each getter that stands for one. */
  #behindGetter = new WeakMap<object, object>()
  #prototypes = new Map<string, object>()
  #classes = new Map<object | null, ClassInfo>()
  #served = new Set<object>()
  #known = new Map<string, object>()
  #view: View | undefined
  /** The objects that were sent while the action had proxies, and so may hold some. Gone if one holds a bare ref. */
  #sent: object[] | undefined
  #assumed: Values = []
  #named: Record<string, unknown> = {}

  /**
   * @param findPath Searches the state, and the other values that it is given by name.
   * @param onUnfit The objects hold a proxy, or a ref that is not unwrapped, and must be rebuilt.
   */
  constructor(
    readonly findPath: (target: object, others: Record<string, unknown>) => string,
    readonly onUnfit: () => void,
  ) {}

  /** The view of the running code. There is none while the library itself reads and writes. */
  get view(): View | undefined {
    return this.#view
  }

  enter(view: View): void {
    this.#view = view
    this.#sent = view.isReactive ? [] : undefined
    this.faults.clear()
  }

  leave(): void {
    this.#view = this.#sent = undefined
    this.takeAssumed()
    this.#named = {}
  }

  /** Runs steps whose reads and writes of refs are not the action's. */
  unseen<Result>(steps: () => Result): Result {
    return this.seenBy(undefined, steps)
  }

  seenBy<Result>(view: View | undefined, steps: () => Result): Result {
    const outer = this.#view
    this.#view = view
    try {
      return steps()
    } finally {
      this.#view = outer
    }
  }

  /** Says where the values that are sent next come from, for the path in an error. */
  nameValues(values: Record<string, unknown>): void {
    for (const [name, value] of Object.entries(values)) this.#named[name] = raw(value)
  }

  pathOf(target: object): string {
    return this.unseen(() => this.findPath(target, this.#named))
  }

  assume(ref: WorkerRef, value: unknown, isOwn: boolean): void {
    const at = this.#assumed.lastIndexOf(ref)
    if (at < 0 || !Object.is(this.#assumed[at + 1], value)) this.#assumed.push(ref, value, isOwn)
  }

  /** What the action has read from custom refs after a write: the ref, the value, and whether it had set that. */
  takeAssumed(): Values {
    this.hasSetCustomRef = false
    return this.#assumed.splice(0)
  }

  /** Puts raw objects in the place of the proxies that the action has stored. Returns whether it could. */
  removeProxies(): boolean {
    const isClean = !!this.#sent?.every(removeProxiesIn)
    if (!isClean) this.onUnfit()
    return isClean
  }

  learn(classes: Classes = {}): void {
    for (const [name, { prototype }] of Object.entries(classes)) {
      if (this.#prototypes.has(name)) continue
      this.#prototypes.set(name, prototype)
      this.#classes.set(prototype, { name, members: [] })
      this.#served.add(prototype)
      for (const [key, value] of namedValuesOf(name, classes[name])) {
        this.#known.set(key, value)
        this.#placeholders.set(value, { what: key, name: key })
      }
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
    this.bareRefs.delete(value)
    // A placeholder refuses `value` as it does any other key.
    const box = value as { value: unknown }
    const get = (): unknown => box.value
    this.#behindGetter.set(get, box)
    return { get, set: (next) => (box.value = next) }
  }

  kindOfRef(ref: object): RefKind {
    return WorkerRef.kindOf(ref)
  }

  fieldOfRef(ref: object): Values {
    return [...(ref as WorkerRef).field!]
  }

  createRef(kind: RefKind, shallow: boolean): WorkerRef {
    const ref = new WorkerRef(this, kind, shallow)
    this.bareRefs.add(ref)
    return ref
  }

  describeOpaque(value: object): Opaque {
    return this.#placeholders.get(value)!
  }

  createPlaceholder(opaque: Opaque): object {
    if (this.#known.has(opaque.name!)) return this.#known.get(opaque.name!)!
    if (opaque.role === 'signal') return this.signals[this.signals.push(new AbortController()) - 1].signal
    const refuse = (): never => this.faults.raise(placeholderUsed(this.pathOf(placeholder), opaque.what))
    const known: Record<PropertyKey, unknown> = opaque.response
      ? { ...opaque.response, headers: new Headers(opaque.response.headers) }
      : {}
    const placeholder: object = new Proxy(opaque.role === 'function' ? function () {} : {}, {
      ...Object.fromEntries(TRAPS.map((trap) => [trap, refuse])),
      // Moving a value asks whether it is a ref or a proxy, and returning it asks whether it is a promise.
      get: (_target, key) =>
        Object.hasOwn(known, key) ||
        String(key).startsWith('__v_') ||
        (key === 'then' && opaque.role !== 'promise')
          ? known[key]
          : refuse(),
    })
    this.#placeholders.set(placeholder, opaque)
    return placeholder
  }

  onSend(target: object, { layout, values }: Contents, before?: Contents): void {
    this.#sent?.push(target)
    if (layout.kind === 'buffer' && before && before.values.length !== values.length) {
      throw cannotCross(this.pathOf(target), 'a buffer that was transferred away')
    }
    if (layout === before?.layout) return
    if (layout.kind === 'opaque' && !this.#placeholders.get(target)?.name)
      throw cannotCross(this.pathOf(target), this.#placeholders.get(target)?.what ?? describe(target))
    if (layout.kind === 'fieldRef' || (layout.kind === 'customRef' && !before))
      throw cannotCross(this.pathOf(target), 'a ref with code of its own')
    if (layout.type) {
      const prototype = Object.getPrototypeOf(target) as object | null
      if (layout.type === UNKNOWN_CLASS || (!before && this.#hasPrivateFields(prototype))) {
        throw unknownClass(this.pathOf(target), classNameOf(prototype))
      }
    }
    if (layout.tail && layout.deep && values.some(isRef)) {
      this.#sent = undefined
      this.onUnfit()
    }
  }

  #hasPrivateFields(prototype: object | null): boolean {
    if (!prototype || !this.#served.has(prototype)) return false
    return /\bthis\.#/.test(String(prototype.constructor))
  }
}
