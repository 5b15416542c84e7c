/** Tells Vue's kinds of ref apart, by their private fields. */
import { computed, isReactive, isReadonly, isRef, isShallow, toRaw, type Ref } from 'vue'
import type { RefKind, Values } from '../replica/types'

interface Internals {
  _object?: Record<string, unknown>
  _key?: string
  _defaultValue?: unknown
  fn: (previous: unknown) => unknown
  setter?: (value: unknown) => void
}

export const isComputed = (value: unknown): value is Ref => isRef(value) && 'effect' in value

/** What a computed last gave, without running it. */
export const lastValueOf = (ref: unknown): unknown =>
  isComputed(ref) ? (ref as { _value?: unknown })._value : undefined

/** A store would bring the whole app to a worker. */
export const isStore = (value: object): boolean => '$id' in value && '$patch' in value

/** What a `toRef(object, key)` stands for: the object, the key and the default. Nothing for any other ref. */
export function fieldOfRef(ref: object): Values | undefined {
  const { _object: owner, _key: key, _defaultValue: fallback } = ref as Internals
  if (!owner || !isReactive(owner) || isShallow(owner) || isReadonly(owner)) return undefined
  const field = Object.getOwnPropertyDescriptor(toRaw(owner), key!)
  if (field && !('value' in field)) return undefined
  if (!isStore(toRaw(owner))) return [owner, key, fallback]
  return isRef(field?.value) && !isComputed(field.value) ? [field.value, 'value', fallback] : undefined
}

export function kindOfRef(ref: object): RefKind {
  return '_rawValue' in ref ? 'ref' : fieldOfRef(ref) ? 'fieldRef' : 'customRef'
}

/**
 * A computed with the setter of `original`, and a getter of our own.
 * @param read Is given the original's getter, which has no cache and no dependencies of its own.
 */
export function replaceGetter(original: Ref, read: (getter: Internals['fn']) => Internals['fn']): Ref {
  const { fn, setter } = original as unknown as Internals
  const get = read(fn)
  return setter ? computed({ get, set: setter }) : computed(get)
}

/** The ref that holds the value of `ref`. Nothing if a plain field of a reactive object does. */
export function refBehind(ref: Ref): Ref | undefined {
  const [owner, key] = (fieldOfRef(ref) ?? []) as [Record<string, unknown>?, string?]
  const held = !owner ? ref : isRef(owner) ? owner : toRaw(owner)[key!]
  return isRef(held) ? toRaw(held) : undefined
}
