import { isBuiltIn, NULL_CLASS } from './classes'
import { bodyOf, FIELD_SIZE, readFields, withFields } from './fields'
import { kindOf, kinds } from './kinds'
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

/** Reads live objects into `Contents`, and compares them with earlier ones. */
export class Reader {
  readonly layouts = new Layouts()
  /** The proxy through which an object was found, where its container does not imply one. */
  readonly proxies = new WeakMap<object, VueMarks>()
  /** Whether a `shallowReactive` proxy is among them. */
  hasShallowProxies = false

  constructor(readonly realm: Realm) {}

  /** Reads an object for the first time. `deep` is that of the container it was found in. */
  read(target: object, deep: boolean): Contents {
    const kind = kindOf(target, this.realm)
    const proxy = this.proxies.get(target) ?? (kind === 'ref' ? (target as VueMarks) : undefined)
    return this.#read(target, kind, proxy ? !proxy.__v_isShallow : deep)
  }

  /**
   * What an object holds now, or undefined if that is still `values`.
   *
   * `thorough` also looks for a new prototype and for new symbol or non-enumerable keys, which triples the cost.
   * A worker pays it, so that nothing an action writes is lost.
   */
  changed(target: object, layout: Layout, values: Values, thorough: boolean): Contents | undefined {
    const intact =
      (layout.lock === EXTENSIBLE ? Object.isExtensible(target) : layout.lock === lockOf(target)) &&
      (!thorough || this.#hasNoSurprises(target, layout))
    if (intact && kinds[layout.kind].same?.(target, values, layout)) return undefined
    const now =
      (intact && this.#readSameKeys(target, layout)) ||
      this.#read(target, layout.kind, layout.deep, { layout, values })
    return now.layout === layout && sameValues(now.values, values) ? undefined : now
  }

  #classOf(target: object, kind: KindName): ClassInfo | undefined {
    const prototype = Object.getPrototypeOf(target) as object | null
    if (!prototype) return NULL_CLASS
    return prototype === Object.prototype || isBuiltIn(prototype)
      ? undefined
      : this.realm.classOf(prototype, kind)
  }

  #hasNoSurprises(target: object, { kind, type, keys, raw }: Layout): boolean {
    if (this.#classOf(target, kind)?.name !== type?.name) return false
    if (!keys) return raw === Object.hasOwn(target, RAW_MARK)
    return (
      Object.getOwnPropertyNames(target).length === keys.length + +raw &&
      !Object.getOwnPropertySymbols(target).length
    )
  }

  /** The common change: an ordinary record with new values under the same keys. */
  #readSameKeys(target: object, layout: Layout): Contents | undefined {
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
    const deep = inherited && (!!previous || (lock === EXTENSIBLE && !raw))
    const type = hasFields || name === 'view' ? this.#classOf(target, name) : undefined
    const fields = hasFields ? readFields(target, kind.fieldKeys!(target), lock, this.realm) : []

    // A record that has a tail keeps it, so that the threads never disagree on the form alone.
    const keys = name === 'record' && !previous?.layout.tail ? this.#ordinaryKeys(fields, deep) : undefined
    const values = keys
      ? keys.map((_key, index) => fields[index * FIELD_SIZE + 1])
      : withFields(kind.read?.(target, previous && bodyOf(previous)) ?? [], fields)
    const layout = this.layouts.intern({
      kind: name,
      type,
      lock,
      raw,
      deep,
      keys,
      tail: !keys && fields.length > 0,
    })
    return { layout, values: kind.binary ? values : this.strip(values, deep) }
  }

  /** The keys, if all fields are ordinary data properties. */
  #ordinaryKeys(fields: Values, deep: boolean): string[] | undefined {
    if (fields.length > MAX_SHARED_KEYS * FIELD_SIZE) return undefined
    const keys: string[] = []
    for (let i = 0; i < fields.length; i += FIELD_SIZE) {
      const key = fields[i]
      if (typeof key !== 'string' || fields[i + 2] || this.#needsAccessor(fields[i + 1], deep))
        return undefined
      keys.push(key)
    }
    return this.layouts.hasRoomFor(keys) ? keys : undefined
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
