import type { Mirror } from '../../replica/mirror'
import { holdersOf } from '../../replica/reach'
import { isObject, isRef, type VueMarks } from '../../replica/values'
import { GetterCache, type Mode } from './getter-cache'
import { canProxy, collectionTraps, objectTraps, raw, type Observer } from './proxies'

type Fields = Record<PropertyKey, unknown>

/**
 * How running code sees a replica. As a rule that is the raw objects, at full speed. An action that reads getters
 * gets proxies instead, since a cached value is right only if every write is known.
 */
export class View {
  cache: GetterCache

  /** The proxies of what Vue would observe, and of what it would not but has such objects in it. */
  #deep = this.#proxyMaker(true)
  #outer = this.#proxyMaker(false)
  #leadsToDeep: Set<number> | undefined

  constructor(
    readonly mirror: Mirror,
    mode: Mode,
  ) {
    this.cache = this.#newCache(mode)
  }

  get isReactive(): boolean {
    return this.cache.mode === 'reactive'
  }

  /** A value of the reactive state. */
  of<Value>(value: Value): Value {
    return this.isReactive && isObject(value) ? (this.#deep(value) as Value) : value
  }

  /** A value from anywhere else: an argument, or what a `shallowRef` holds. */
  outside<Value>(value: Value): Value {
    if (!this.isReactive || !isObject(value)) return value
    const { ids, layouts } = this.mirror
    return (layouts[ids.get(value)!]?.deep ? this.of(value) : this.#around(value)) as Value
  }

  /** Whether Vue's `isReactive` would hold for the value. */
  isObserved(value: object & VueMarks): boolean {
    const { ids, layouts } = this.mirror
    return this.isReactive
      ? this.#deep(raw(value)) === value && !!value.__v_raw
      : !!layouts[ids.get(value)!]?.deep
  }

  /** Reads a state key, and notes it as an input of the running getter. */
  field(target: object, key: string): unknown {
    this.cache.noteField(target, key)
    return (this.of(target) as Fields)[key]
  }

  /**
   * A state object as a getter is given it: each key that it reads is noted.
   * @param inner The states of modules in it, which are noted key by key too.
   */
  noting(state: object, inner?: ReadonlySet<unknown>): object {
    const target = raw(state)
    const note = (key?: PropertyKey, isDeep?: boolean): object => {
      if (typeof key !== 'symbol') this.cache.noteField(target, key as string | undefined, isDeep)
      return state
    }
    return new Proxy(target, {
      get: (_target, key) => {
        if (key === '__v_raw') return target
        const value = (state as Fields)[key]
        const isInner = !!inner?.has(raw(value))
        note(key, !isInner)
        return isInner ? this.noting(value as object, inner) : value
      },
      set: (_target, key, value) => Reflect.set(state, key, value),
      has: (_target, key) => key in note(key, false),
      getOwnPropertyDescriptor: (_target, key) => Reflect.getOwnPropertyDescriptor(note(key, false), key),
      ownKeys: () => Reflect.ownKeys(note()),
    })
  }

  /** The ref that a field holds, be it behind the accessor that unwraps it. */
  refAt(target: object, key: PropertyKey): VueMarks | undefined {
    const field = Object.getOwnPropertyDescriptor(target, key)
    const held = field && ('value' in field ? field.value : this.mirror.realm.fromAccessor(field))
    return isRef(held) ? (held as VueMarks) : undefined
  }

  /** Assigns to a field of the reactive state: into the ref that it holds, unless the value is a ref itself. */
  set(target: object, key: PropertyKey, value: unknown, receiver = target): boolean {
    if (Array.isArray(target)) return Reflect.set(target, key, raw(value))
    const { realm } = this.mirror
    if (isRef(value) && Object.hasOwn(target, key)) {
      this.cache.wrote(target, key)
      return Reflect.defineProperty(target, key, realm.toAccessor(value, true)!)
    }
    const field = Object.getOwnPropertyDescriptor(target, key)
    if (isRef(field?.value)) return Reflect.set(field!.value, 'value', value)
    // A setter must get the proxy as `this`. A plain field is quicker without.
    return Reflect.set(
      target,
      key,
      field?.get ? value : raw(value),
      field && 'value' in field ? target : receiver,
    )
  }

  /** Hears that objects have come from the page, and whether its edits were written to the raw ones. */
  refresh(hasEdits: boolean): void {
    this.#leadsToDeep = undefined
    if (hasEdits) this.cache.forget()
  }

  /** Runs `steps` with an empty cache, and then goes on with the one that it has. */
  apart<Result>(mode: Mode, steps: () => Result): Result {
    const { cache } = this
    this.cache = this.#newCache(mode)
    try {
      return steps()
    } finally {
      this.cache = cache
    }
  }

  /** An object that Vue would not observe gets a proxy only if it leads to some that it would. */
  #around(target: object): object {
    const { ids } = this.mirror
    if (!ids.has(target)) return target
    this.#leadsToDeep ??= holdersOf(
      this.mirror,
      this.mirror.idsWhere(({ deep }) => deep),
    )
    return this.#leadsToDeep.has(ids.get(target)!) ? this.#outer(target) : target
  }

  #newCache(mode: Mode): GetterCache {
    return new GetterCache(mode, (target) => this.mirror.ids.has(target))
  }

  /** What a reactive container gives for an object in it. */
  #unwrap(value: unknown, container?: object, key?: PropertyKey): unknown {
    if (!isObject(value) || !container) return this.of(value)
    if (Array.isArray(container)) return this.of(value)
    if (isRef(value)) return (value as { value: unknown }).value
    // An accessor has given its value the right form, which for a `shallowRef` is no proxy.
    return value.__v_raw || !this.refAt(container, key!) ? this.of(value) : value
  }

  #proxyMaker(isDeep: boolean): (target: object & VueMarks) => object {
    const proxies = new WeakMap<object, object>()
    const observer: Observer = isDeep
      ? { cache: () => this.cache, wrap: this.#unwrap.bind(this), set: this.set.bind(this) }
      : {
          cache: () => undefined,
          wrap: this.outside.bind(this),
          set: (target, key, value) => Reflect.set(target, key, value),
        }
    const [ofObjects, ofCollections] = [objectTraps(observer), collectionTraps(observer)]
    return (target) => {
      let proxy = proxies.get(target)
      if (proxy) return proxy
      if (this.mirror.realm.isOpaque(target) || target.__v_raw || !canProxy(target)) return target
      if (isDeep && (target.__v_skip || !Object.isExtensible(target))) return this.#around(target)
      const isCollection = target instanceof Map || target instanceof Set
      // A proxy must give a frozen object's own values, so it goes around a copy.
      const copy =
        !isCollection &&
        Object.isFrozen(target) &&
        (Array.isArray(target) ? [] : Object.create(Object.getPrototypeOf(target)))
      proxy = copy
        ? new Proxy(copy, { get: (_copy, key) => (key === '__v_raw' ? target : copy[key]) })
        : new Proxy(target, (isCollection ? ofCollections : ofObjects) as ProxyHandler<object>)
      proxies.set(target, proxy!)
      if (copy) {
        for (const [key, value] of Object.entries(target)) copy[key] = this.outside(value)
        Object.freeze(copy)
      }
      return proxy!
    }
  }
}
