import { isObject, isRef } from '../../replica/values'
import { raw } from '../store/proxies'
import type { View } from '../store/view'

type Fields = Record<string, unknown>

/** `$patch` with an object, by Pinia's rules: a plain object merges into one, unless it is reactive or a ref. */
export function mergeInto(view: View, target: Fields, patch: Fields): void {
  const isPlain = (value: unknown): value is Fields =>
    isObject(value) &&
    !view.mirror.realm.isOpaque(value) &&
    Object.prototype.toString.call(value) === '[object Object]' &&
    typeof (value as Fields).toJSON !== 'function'

  for (const key of Object.keys(patch)) {
    const [held, value] = [target[key], patch[key]]
    if (
      isPlain(held) &&
      isPlain(value) &&
      Object.hasOwn(target, key) &&
      !isRef(value) &&
      !view.isObserved(value)
    ) {
      mergeInto(view, held, value)
      const ref = view.refAt(raw(target), key)
      if (ref?.__v_isShallow) view.cache.wrote(ref)
    } else target[key] = value
  }
}
