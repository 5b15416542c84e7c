import type { RefKind, Values } from '../../replica/types'
import { raw } from './proxies'
import type { View } from './view'

/** What a ref needs of the call that is running. */
export interface RefOwner {
  readonly view: View | undefined
  /** Whether a custom ref has been set since the last commit. Its setter may write to any other ref. */
  hasSetCustomRef: boolean
  /** Hears of a read whose value only the page can vouch for. */
  assume(ref: WorkerRef, value: unknown, isOwn: boolean): void
}

/** A ref in a worker. A custom one is a box too: its code stays on the page, which checks what was read from it. */
export class WorkerRef {
  declare readonly __v_isRef: true
  declare readonly __v_isShallow: boolean
  /** For a `fieldRef`: the object, the key and the default. */
  declare field: Values | undefined

  #owner: RefOwner
  #kind: RefKind
  #value: unknown
  /** The view of the call that last set it. */
  #setBy: View | undefined

  constructor(owner: RefOwner, kind: RefKind, isShallow: boolean) {
    this.#owner = owner
    this.#kind = kind
    Object.defineProperties(this, { __v_isRef: { value: true }, __v_isShallow: { value: isShallow } })
  }

  static kindOf(ref: object): RefKind {
    return #kind in ref ? ref.#kind : 'ref'
  }

  get value(): unknown {
    const { view } = this.#owner
    if (this.field) {
      const value = this.#holder[this.field[1] as string]
      return value === undefined ? this.field[2] : value
    }
    if (!view) return this.#value
    view.cache.track(this, 'value')
    this.#noteUse()
    if (this.#kind === 'customRef' && (this.#setBy === view || view.cache.writes))
      this.#owner.assume(this, this.#value, this.#setBy === view)
    return this.__v_isShallow ? view.outside(this.#value) : view.of(this.#value)
  }

  set value(value: unknown) {
    const { view } = this.#owner
    if (this.field) {
      this.#holder[this.field[1] as string] = value
      return
    }
    if (!Object.is(raw(value), this.#value)) view?.cache.wrote(this, 'value')
    if (view && this.#kind === 'customRef') this.#owner.hasSetCustomRef = true
    else if (view) this.#noteUse()
    this.#setBy = view
    this.#value = raw(value)
  }

  #noteUse(): void {
    if (this.#owner.hasSetCustomRef && this.#kind === 'ref') this.#owner.assume(this, undefined, false)
  }

  get #holder(): Record<string, unknown> {
    const [holder] = this.field!
    return (this.#owner.view?.of(holder) ?? holder) as Record<string, unknown>
  }
}
