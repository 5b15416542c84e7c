import { isBuiltIn } from './built-ins'
import { NULL_CLASS } from './classes'
import { bodyOf, flagsOf, readFields, withFields } from './fields'
import { kindOf, kinds } from './kinds'
import { changedFields, RESHAPED } from './kinds/record'
import { Layouts } from './layouts'
import {
  EXTENSIBLE,
  type ClassInfo,
  type Contents,
  type KindName,
  type Layout,
  type Realm,
  type Values,
} from './types'
import { isObject, isRef, lockOf, RAW_MARK, sameValues, toRaw, type VueMarks } from './values'

/** A record with more keys than this is taken for a dictionary, whose keys are not worth sharing. */
const MAX_SHARED_KEYS = 128

/** Whether the object has gained or lost a key that `for...in` does not list. */
function hasHiddenNews(target: object, { keys, raw }: Layout): boolean {
  if (!keys) return raw !== Object.hasOwn(target, RAW_MARK)
  return (
    Object.getOwnPropertyNames(target).length !== keys.length + +raw ||
    Object.getOwnPropertySymbols(target).length > 0
  )
}

/** Vue does not proxy an instance that names its own type. */
const isTagged = (target: object, kind: KindName): boolean =>
  kind === 'record' && Symbol.toStringTag in target

/** Reads live objects into `Contents`, and compares them with earlier ones. */
export class Reader {
  readonly layouts = new Layouts()
  /** The proxy through which an object was found, where its container does not imply one. */
  readonly proxies = new WeakMap<object, VueMarks>()
  /** Whether a `shallowReactive` proxy is among them. */
  hasShallowProxies = false

  /** @param watchesPrototypes Whether to notice that a plain record got another. It adds a tenth to a scan. */
  constructor(
    readonly realm: Realm,
    readonly watchesPrototypes = false,
  ) {}

  /**
   * Reads an object for the first time.
   * @param deep That of the container it was found in.
   * @param as Overrules what kind of object it is.
   */
  read(target: object, deep: boolean, as?: KindName): Contents {
    const kind = as ?? kindOf(target, this.realm)
    const proxy =
      this.proxies.get(target) ?? (isRef(target) && kind !== 'opaque' ? (target as VueMarks) : undefined)
    if (kind === 'customRef') return this.#read(target, kind, false)
    return this.#read(target, kind, proxy ? !proxy.__v_isShallow : deep)
  }

  /**
   * What an object holds now, or undefined if that is still `values`.
   *
   * `thorough` also looks for new symbol or non-enumerable keys, which triples the cost. A worker pays it when an
   * action could have made one.
   */
  changed(target: object, layout: Layout, values: Values, thorough: boolean): Contents | undefined {
    const intact = this.#isIntact(target, layout, thorough)
    if (intact && kinds[layout.kind].same?.(target, values, layout)) return undefined
    const now = intact && this.readLike(target, layout)
    if (!now) return this.reread(target, { layout, values })
    return sameValues(now.values, values) ? undefined : now
  }

  /** The same for a long list, collection or dictionary, which pauses until it finds a difference. */
  *changedInSteps(
    target: object,
    { layout, values }: Contents,
    thorough: boolean,
  ): Generator<void, Contents | undefined> {
    const steps =
      this.#isIntact(target, layout, thorough) && kinds[layout.kind].sameInSteps?.(target, values, layout)
    return steps && (yield* steps) ? undefined : this.changed(target, layout, values, thorough)
  }

  /** The long way of `changed`. Only this one sees that a field became read-only, permanent or a getter. */
  reread(target: object, before: Contents): Contents | undefined {
    const now = this.#read(target, before.layout.kind, before.layout.deep, before)
    return now.layout === before.layout && sameValues(now.values, before.values) ? undefined : now
  }

  /** The short way of `changed` for a plain record: see `changedFields`. Any other object counts as reshaped. */
  changedFields(target: object, layout: Layout, values: Values, thorough: boolean): number {
    const isPlain =
      layout.keys &&
      !layout.type &&
      Object.isExtensible(target) &&
      layout.lock === EXTENSIBLE &&
      (!this.watchesPrototypes || Object.getPrototypeOf(target) === Object.prototype) &&
      !(thorough && hasHiddenNews(target, layout))
    return isPlain ? changedFields(target as Record<string, unknown>, values, layout) : RESHAPED
  }

  #isIntact(target: object, layout: Layout, thorough: boolean): boolean {
    return (
      layout.lock === lockOf(target) &&
      (!kinds[layout.kind].fieldKeys || this.#classOf(target, layout.kind)?.name === layout.type?.name) &&
      !(thorough && hasHiddenNews(target, layout))
    )
  }

  #classOf(target: object, kind: KindName): ClassInfo | undefined {
    const prototype = Object.getPrototypeOf(target) as object | null
    if (!prototype) return NULL_CLASS
    return prototype === Object.prototype || isBuiltIn(prototype)
      ? undefined
      : this.realm.classOf(prototype, kind)
  }

  /** Reads a record that is taken to have only ordinary fields. Nothing if its keys are not those of `layout`. */
  readLike(target: object, layout: Layout): Contents | undefined {
    const { keys } = layout
    if (!keys) return undefined
    const values = new Array<unknown>(keys.length)
    let index = 0
    for (const key in target) {
      if (key !== keys[index]) return undefined
      const value = (target as Record<string, unknown>)[key]
      if (this.#needsAccessor(value, layout.deep)) return undefined
      values[index++] = value
    }
    return index === keys.length ? { layout, values: this.strip(values, layout.deep) } : undefined
  }

  #needsAccessor(value: unknown, deep: boolean): boolean {
    return isObject(value) && (isRef(value) || !!this.realm.toAccessor(value, deep))
  }

  #read(target: object, name: KindName, inherited: boolean, previous?: Contents): Contents {
    const kind = kinds[name]
    const hasFields = !!kind.fieldKeys
    const lock = hasFields ? lockOf(target) : EXTENSIBLE
    const raw = hasFields && Object.hasOwn(target, RAW_MARK)
    // Vue leaves a locked or raw object unproxied, but one that it has proxied before stays so.
    const deep = inherited && (!!previous || (lock === EXTENSIBLE && !raw && !isTagged(target, name)))
    const type = hasFields || name === 'view' ? this.#classOf(target, name) : undefined
    const layout = { kind: name, type, lock, raw, deep, keys: undefined as string[] | undefined, tail: false }
    // Listed once, since for a large dictionary that is most of the time.
    const keys = kind.fieldKeys?.(target) ?? []

    // A record that has a tail keeps it, so that the threads never disagree on the form alone.
    let values = name === 'record' && !previous?.layout.tail && this.#readOrdinary(target, keys, layout)
    if (!values) {
      const fields = readFields(target, keys, lock, this.realm)
      values = withFields(kind.read?.(target, previous && bodyOf(previous), this.realm) ?? [], fields)
      layout.tail = fields.length > 0
    }
    return { layout: this.layouts.intern(layout), values: kind.binary ? values : this.strip(values, deep) }
  }

  /** If all fields are ordinary data properties, returns their values and puts their keys in `layout`. */
  #readOrdinary(
    target: object,
    ownKeys: PropertyKey[],
    layout: { -readonly [Key in keyof Layout]: Layout[Key] },
  ): Values | undefined {
    // Symbols are listed last.
    if (ownKeys.length > MAX_SHARED_KEYS + +layout.raw || typeof ownKeys.at(-1) === 'symbol') return undefined
    const keys = (layout.raw ? ownKeys.filter((key) => key !== RAW_MARK) : ownKeys) as string[]
    if (!this.layouts.hasRoomFor(keys)) return undefined
    const values = new Array<unknown>(keys.length)
    for (let i = 0; i < keys.length; i++) {
      const property = Object.getOwnPropertyDescriptor(target, keys[i])!
      if (!('value' in property) || flagsOf(property, layout.lock)) return undefined
      if (this.#needsAccessor((values[i] = property.value), layout.deep)) return undefined
    }
    layout.keys = keys
    return values
  }

  /** Replaces the proxies among `values` with their raw objects. */
  strip(values: Values, deep: boolean): Values {
    for (let i = 0; i < values.length; i++) {
      const held = values[i]
      if (!isObject(held)) continue
      const raw = toRaw(held)
      if (raw === held) continue
      values[i] = raw
      if (isRef(raw)) continue
      if (held.__v_isShallow) this.hasShallowProxies = true
      if (held.__v_isShallow || !deep) this.proxies.set(raw, held)
    }
    return values
  }
}
