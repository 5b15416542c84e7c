import { ref, shallowRef } from 'vue'
import type { Classes } from '../../protocol/bundled'
import { unknownClass } from '../../errors/state'
import { isOpaque } from '../../reactivity/opaque'
import { fieldOfRef, isComputed, kindOfRef } from '../../reactivity/refs'
import { noticeRef } from '../../reactivity/writes'
import { classNameOf, membersOf, namedValuesOf } from '../../replica/classes'
import { describe } from '../../replica/kinds'
import type { ClassInfo, Contents, Realm, RefKind, Values } from '../../replica/types'
import { tagOf } from '../../protocol/cloneable'
import type { Opaque } from '../../protocol/store'
import { Box } from '../scope/boxes'

/** Stands for a getter and setter pair, so that it can be mirrored like any value that stays behind. */
class Accessor {
  constructor(
    readonly get?: () => unknown,
    readonly set?: (value: unknown) => void,
  ) {}
}

/** ofetch keeps the parsed body in `_data`. */
function fieldsOfResponse(response: Response & { _data?: unknown }): Opaque['response'] {
  const { ok, status, statusText, url, redirected, headers, _data } = response
  const fields = { ok, status, statusText, url, redirected, headers: [...headers] }
  try {
    return { ...fields, _data: structuredClone(_data) }
  } catch {
    return fields
  }
}

/** The page's side: it knows the real classes, and decides what cannot cross. */
export class PageRealm implements Realm {
  /** The signals that stand for an `AbortSignal` argument. */
  readonly signals = new WeakSet<object>()

  /** The computeds that a page call has given, and that the action will therefore read. */
  readonly given = new WeakSet<object>()

  #accessors = new WeakMap<object, Accessor>()
  #classes = new WeakMap<object, ClassInfo>()
  #prototypes = new Map<string, object>()
  #named = new Map<string, object>()
  #names = new WeakMap<object, string>()

  learn(classes: Classes = {}): void {
    for (const [name, { prototype }] of Object.entries(classes)) {
      if (this.#named.get(name) === classes[name]) continue
      this.#name(prototype, name)
      for (const [key, value] of namedValuesOf(name, classes[name])) {
        this.#named.set(key, value)
        this.#names.set(value, key)
      }
    }
  }

  isOpaque(value: object): boolean {
    return value instanceof Accessor || (isOpaque(value) && !this.given.has(value)) || this.#names.has(value)
  }

  classOf(prototype: object): ClassInfo {
    const known = this.#classes.get(prototype)
    if (known) return known
    const name = classNameOf(prototype)
    return this.#name(prototype, this.#prototypes.has(name) ? `${name} (${this.#prototypes.size})` : name)
  }

  prototypeOf({ name }: ClassInfo): object {
    const prototype = this.#prototypes.get(name)
    if (!prototype) throw unknownClass('A value', name)
    return prototype
  }

  fromAccessor({ get, set }: PropertyDescriptor): Accessor {
    const key = get ?? set ?? Accessor
    let accessor = this.#accessors.get(key)
    if (!accessor) this.#accessors.set(key, (accessor = new Accessor(get, set)))
    return accessor
  }

  toAccessor(value: unknown): PropertyDescriptor | undefined {
    return value instanceof Accessor ? value : undefined
  }

  kindOfRef(target: object): RefKind {
    return target instanceof Box ? 'ref' : kindOfRef(target)
  }

  fieldOfRef(target: object): Values {
    return fieldOfRef(target) ?? []
  }

  createRef(_kind: RefKind, shallow: boolean): { value: unknown } {
    const made = shallow ? shallowRef() : ref()
    noticeRef(made)
    return made
  }

  onSend(target: object, { layout }: Contents): void {
    if (layout.kind === 'ref' && !(target instanceof Box)) noticeRef(target)
  }

  describeOpaque(value: object): Opaque {
    if (value instanceof Accessor) return { what: 'a getter', role: 'accessor' }
    if (isComputed(value)) return { what: 'a computed ref', role: 'computed' }
    const role = typeof value === 'function' ? 'function' : value instanceof Promise ? 'promise' : undefined

    return {
      what: describe(value),
      role: this.signals.has(value) ? 'signal' : role,
      name: this.#names.get(value),
      response: tagOf(value) === 'Response' ? fieldsOfResponse(value as Response) : undefined,
    }
  }

  createPlaceholder({ name }: Opaque): object {
    if (!this.#named.has(name!)) throw unknownClass('A value', name!)
    return this.#named.get(name!)!
  }

  #name(prototype: object, name: string): ClassInfo {
    const info = { name, members: membersOf(prototype) }
    this.#prototypes.set(name, prototype)
    this.#classes.set(prototype, info)
    return info
  }
}
