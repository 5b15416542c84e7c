/** Hears of reads and writes that no effect tracks, by wrapping Vue's own accessors. Each gives what it gave before. */
import { computed, reactive, ref } from 'vue'
import { handlerOf } from '../../reactivity/writes'
import type { Getter } from '../../store'

/** @param target A raw object, or a ref or a computed with the key `value`. */
export type AccessListener = (target: object, key: PropertyKey, isWrite: boolean) => void

type Handler = ProxyHandler<object>

/** The offloaded getters that each computed has been seen to read, itself or through others. */
export const gettersBehind = new WeakMap<object, Set<Getter>>()

/** The computeds that are being read, outermost first. What they read is not the reader's own access. */
const reading: object[] = []
let listener: AccessListener | undefined
let onGetterRead: ((getters: Iterable<Getter>) => void) | undefined
let hooks: { handler: Handler; own: Handler; ours: Handler } | undefined

function tell(target: object, key: PropertyKey, isWrite = false): void {
  if (listener && !reading.length) listener(target, key, isWrite)
}

/** The prototype that has a ref's `value`, and that accessor. */
function accessorOf(sample: object): [prototype: object, own: Required<PropertyDescriptor>] {
  const prototype = Object.getPrototypeOf(sample) as object
  return [prototype, Object.getOwnPropertyDescriptor(prototype, 'value') as Required<PropertyDescriptor>]
}

function wrapRefs(): void {
  const [prototype, { get, set }] = accessorOf(ref())
  Object.defineProperty(prototype, 'value', {
    get() {
      tell(this, 'value')
      return get.call(this)
    },
    set(value) {
      tell(this, 'value', true)
      set.call(this, value)
    },
  })
}

function wrapComputeds(): void {
  const [prototype, { get }] = accessorOf(computed(() => 0))
  Object.defineProperty(prototype, 'value', {
    get() {
      reading.push(this)
      try {
        return get.call(this)
      } finally {
        reading.pop()
        const getters = gettersBehind.get(this)
        if (getters) noteGetterRead(getters)
        tell(this, 'value')
      }
    },
  })
}

/** The accessors stay wrapped, since each change to a prototype would throw away optimised code. */
function install(): void {
  if (hooks) return
  hooks = { handler: {}, own: {}, ours: {} }
  try {
    wrapRefs()
    wrapComputeds()
    const handler: Handler = handlerOf(() => reactive({}))
    const { get, defineProperty } = handler
    const ours: Handler = {
      get(target, key, receiver) {
        // The way to a store's state is no read of it, and a call itself goes that way a hundred times.
        const heard = listener
        if (key === '$state') listener = undefined
        try {
          tell(target, key)
          return get!.call(handler, target, key, receiver)
        } finally {
          if (key === '$state') listener = heard
        }
      },
      // Vue's `set` ends here, also for a value that is the same, and stays free for reactivity/writes.ts.
      defineProperty: (target, key, field) => (
        tell(target, key, true),
        Reflect.defineProperty(target, key, field)
      ),
    }
    hooks = { handler, own: { get, defineProperty }, ours }
  } catch {
    // With a Vue that works differently, there are no warnings.
  }
}

/** Sets the one listener. Without one, reactive objects run at their full speed. */
export function listenToAccesses(next: AccessListener | undefined): void {
  if (next === listener) return
  install()
  listener = next
  Object.assign(hooks!.handler, next ? hooks!.ours : hooks!.own)
}

/** Has `next` hear of each read of an offloaded getter from outside any computed, cached or not. */
export function listenToGetterReads(next: typeof onGetterRead): void {
  install()
  onGetterRead = next
}

export function noteGetterRead(getters: Iterable<Getter>): void {
  const reader = reading.at(-1)
  if (!reader) return onGetterRead?.(getters)
  const known = gettersBehind.get(reader) ?? gettersBehind.set(reader, new Set()).get(reader)!
  for (const getter of getters) known.add(getter)
}
