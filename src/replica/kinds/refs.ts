import { sameData } from '../same'
import { atOnce } from '../steps'
import type { Kind, RefKind, Values } from '../types'
import { isObject } from '../values'

interface Ref {
  value: unknown
  __v_isReadonly?: boolean
}

export const ref: Kind<Ref> = {
  create: (_seed, { layout }, realm) => realm.createRef(layout.kind as RefKind, !layout.deep),
  read: (target) => [target.value],
  write(target, _from, [value], _writer, hold) {
    if (!target.__v_isReadonly) target.value = hold(value)
  },
}

export const customRef: Kind<Ref> = {
  ...ref,
  read(target, previous) {
    const { value } = target
    // One that parses a text on each read has not changed just because the array is a new one.
    const isRemade = previous && isObject(value) && value !== target.value
    return [isRemade && atOnce(sameData(previous[0], value)) ? previous[0] : value]
  },
}

export const fieldRef: Kind<{ field: Values }> = {
  create: ref.create,
  read: (target, _previous, realm) => realm!.fieldOfRef(target),
  write: (target, _from, field) => void (target.field = field),
}
