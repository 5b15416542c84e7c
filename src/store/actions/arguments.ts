import { tagOf } from '../../protocol/cloneable'
import { isOpaque } from '../../reactivity/opaque'
import { bareList } from '../../replica/lazy'
import type { Values } from '../../replica/types'
import { applyLock, isObject, lockOf, toRaw, type VueMarks } from '../../replica/values'

type Fields = Record<string, unknown>

/** After so many objects, plain ones are cloned by spreading, which is ten times as quick as by their descriptors. */
const CLONED_EXACTLY = 256

const isPlain = (value: object & VueMarks): boolean =>
  Object.getPrototypeOf(value) === Object.prototype &&
  Object.isExtensible(value) &&
  !value.__v_skip &&
  !value.__v_isRef

/** A new object of the same built-in kind and contents, without its fields. Nothing if it has none that can change. */
function bodyOf(value: object): object | undefined {
  if (Array.isArray(value)) return Array.prototype.slice.call(value)
  const tag = tagOf(value)
  if (tag === 'Map') return new Map(value as Map<unknown, unknown>)
  if (tag === 'Set') return new Set(value as Set<unknown>)
  if (tag === 'Date') return new Date(value as Date)
  return tag === 'Object' ? {} : undefined
}

/**
 * A call's arguments, with a shallow clone of each object as it is when the call is made. Which of them are objects
 * of the state is known only when it starts: those go as themselves, and the others as copies of their clones.
 */
export class Arguments {
  readonly signals: AbortSignal[] = []
  /** By the raw original. */
  readonly clones = new Map<object, object>()
  /** Plain records, each followed by its clone. One can stand here more than once. */
  readonly records: object[] = []
  /** The proxies through which objects were found. */
  readonly proxies: object[] = []
  /** Whether there is a ref in them, which the state would unwrap. */
  hasRefs = false
  /** Whether an object is one of the present try's copies. Changing one is no change to the store. */
  isCopy: (target: object) => boolean = () => false

  /** @param isMirrored Spares cloning an object of the state, which can be as large as the state. */
  constructor(
    readonly values: Values,
    isMirrored: (target: object) => boolean,
  ) {
    const waiting = [values]
    /** The records that hold objects. Most hold none, and need no entry to keep the walk from looping. */
    const entered = new Set<object>()
    for (let list; (list = waiting.pop());) {
      const isMany = this.clones.size + list.length > CLONED_EXACTLY
      for (let i = 0; i < list.length; i++) {
        const held = list[i]
        if (!isObject(held)) continue
        const value = toRaw(held)
        if (value !== held && isMirrored(value)) continue
        if (value !== held) this.proxies.push(held)
        if (isMany && isPlain(value)) {
          const children = this.#cloneRecord(value)
          if (children && !entered.has(value) && !isOpaque(value) && !isMirrored(value))
            waiting.push(children)
          if (children) entered.add(value)
        } else if (value instanceof AbortSignal || tagOf(value) === 'AbortSignal')
          this.signals.push(value as AbortSignal)
        else if (!this.clones.has(value) && !isMirrored(value)) waiting.push(...this.#clone(value))
      }
    }
  }

  /** Returns the objects in the record, if it has any. */
  #cloneRecord(record: object): Values | undefined {
    const clone: Fields = { ...record }
    let children: Values | undefined
    this.records.push(record, clone)
    for (const key in clone) {
      const held = clone[key]
      if (typeof held === 'object' && held) (children ??= []).push(held)
    }
    return children
  }

  /** Returns lists of what the object holds. */
  #clone(value: object & VueMarks): Values[] {
    if (value.__v_isRef) {
      // Whatever code a ref has stays behind, as a computed's does.
      const clone = { __v_isRef: true, __v_isShallow: value.__v_isShallow, value: (value as Fields).value }
      this.clones.set(value, clone)
      this.hasRefs = true
      return [[clone.value]]
    }
    if (ArrayBuffer.isView(value)) return [[value.buffer]]
    const { byteLength, resizable } = value as ArrayBuffer & { resizable?: boolean }
    if (tagOf(value) === 'ArrayBuffer' && byteLength && !resizable)
      this.clones.set(value, (value as ArrayBuffer).slice(0))
    const clone = isOpaque(value) ? undefined : bodyOf(value)
    if (!clone) return []

    // Listing the keys of a long array makes a string of each index.
    const isLongList =
      Array.isArray(value) &&
      value.length > CLONED_EXACTLY &&
      Object.values(bareList(value)).length <= value.length
    const fields: PropertyDescriptorMap = isLongList ? {} : Object.getOwnPropertyDescriptors(value)
    Object.defineProperties(Object.setPrototypeOf(clone, Object.getPrototypeOf(value)), fields)
    applyLock(clone, lockOf(value))
    this.clones.set(value, clone)
    const items = isLongList
      ? (clone as Values)
      : clone instanceof Map || clone instanceof Set
        ? [...clone].flat()
        : []
    return [items, Reflect.ownKeys(fields).map((key) => fields[key as string].value)]
  }
}
