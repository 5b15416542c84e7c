/**
 * Notices writes to reactive objects without having Vue track each field, which for 100,000 rows takes more memory
 * than the rows. All of Vue's proxies of one sort share a handler, so wrapping its traps sees every write. It misses
 * writes to raw objects and `Object.defineProperty`, as Vue does.
 */
import { isRef, reactive, shallowReactive, toRaw, toRef, type Ref } from 'vue'
import { isObject, sameValue } from '../replica/values'
import { track, type FieldRef, type Tracker } from './batch'

/** @param key Left out where it is not one field that changed: for a ref, a collection or a new key. */
export type WriteListener = (target: object, key?: PropertyKey) => void

type Handler = Required<Pick<ProxyHandler<Record<PropertyKey, unknown>>, 'get' | 'set' | 'deleteProperty'>>
type Collection = Map<unknown, unknown>

const MUTATORS: unknown[] = ['set', 'add', 'delete', 'clear']

/** Replaced rather than changed, so that a listener can leave while it is being told. */
let listeners: WriteListener[] = []
/** Each handler with its own traps and ours. Empty if this Vue works differently. */
let hooks: { handler: Handler; own: Partial<Handler>; ours: Partial<Handler> }[] | undefined
const refTrackers = new WeakMap<object, Tracker>()

export function notice(target: object, key?: PropertyKey): void {
  const all = listeners
  for (let i = 0; i < all.length; i++) all[i](target, key)
}

export function handlerOf(makeProxy: () => unknown): Handler {
  const { Proxy: Original } = globalThis
  let handler: object | undefined
  globalThis.Proxy = new Original(Original, {
    construct: (_class, [target, traps]) => new Original(target, (handler = traps)),
  })
  try {
    makeProxy()
  } finally {
    globalThis.Proxy = Original
  }
  return handler as Handler
}

/** A setter can edit in place what its getter gives, and Vue wakes the readers all the same. A ref speaks for itself. */
const mayHideChange = (target: object, key: PropertyKey, old: unknown, value: unknown): boolean =>
  !isRef(old) && !(Object.hasOwn(target, key) && Object.is(toRaw(old), toRaw(value)))

function objectTraps({ set, deleteProperty }: Handler): Partial<Handler> {
  return {
    set(target, key, value, receiver) {
      const old = target[key]
      const isNew = old === undefined && !(key in target)
      try {
        return set.call(this, target, key, value, receiver)
      } finally {
        if (isNew) notice(target)
        else if (!sameValue(old, target[key]) || mayHideChange(target, key, old, value)) notice(target, key)
      }
    },
    deleteProperty(target, key) {
      const had = Object.hasOwn(target, key)
      try {
        return deleteProperty.call(this, target, key)
      } finally {
        if (had) notice(target)
      }
    },
  }
}

function collectionTraps({ get }: Handler): Partial<Handler> {
  return {
    get(target, name, receiver) {
      const method = get.call(this, target, name, receiver)
      if (typeof method !== 'function' || !MUTATORS.includes(name)) return method
      return function (this: Collection, ...args: unknown[]) {
        const raw = toRaw(this)
        const held = (): unknown => name === 'set' && (raw.get(args[0]) ?? raw.get(toRaw(args[0])))
        const [size, old] = [raw.size, held()]
        try {
          return method.apply(this, args)
        } finally {
          if (size !== raw.size || !Object.is(old, held())) notice(raw)
        }
      }
    },
  }
}

/**
 * `triggerRef(toRef(object, key))` announces a change in or under a field, and passes no trap. It is the only code
 * that asks such a ref for its `dep`.
 */
function hookFieldRefs(): void {
  const prototype = Object.getPrototypeOf(toRef({}, 'key' as never)) as object
  const { get } = Object.getOwnPropertyDescriptor(prototype, 'dep')!
  Object.defineProperty(prototype, 'dep', {
    get(this: FieldRef) {
      if (this.isOurs) return get!.call(this)
      noticeField(this)
      // Before Vue 3.5.7 it throws for a field that Vue itself knows no reader of.
      return get!.call(this) ?? { trigger() {} }
    },
  })
}

/** A store's field is a ref to that of its state. */
function noticeField({ _object, _key }: FieldRef): void {
  const owner = toRaw(_object) as Record<PropertyKey, unknown>
  const held = toRaw(owner[_key])
  notice(owner, _key)
  if (isRef(held) && '_object' in held) noticeField(held as unknown as FieldRef)
  else if (isObject(held)) notice(held)
}

function findHooks(): NonNullable<typeof hooks> {
  return [reactive, shallowReactive].flatMap((make: (target: object) => object) => {
    const [ofObjects, ofCollections] = [handlerOf(() => make({})), handlerOf(() => make(new Map()))]
    const { set, deleteProperty } = ofObjects
    return [
      { handler: ofObjects, own: { set, deleteProperty }, ours: objectTraps(ofObjects) },
      { handler: ofCollections, own: { get: ofCollections.get }, ours: collectionTraps(ofCollections) },
    ]
  })
}

/** Whether writes can be noticed with this Vue. The first call tries it out. */
export function canNoticeWrites(): boolean {
  if (!hooks) {
    const sample = { list: [0], fields: { gone: 0 } as { gone?: number }, members: new Set() }
    const seen = new Set<object>()
    try {
      const proxy = reactive(sample)
      hooks = findHooks()
      hookFieldRefs()
      const stop = onWrite((target) => seen.add(target))
      proxy.list.push(1)
      delete proxy.fields.gone
      proxy.members.add(1)
      stop()
    } catch {
      // Such as a page that has frozen its globals.
    }
    if (seen.size !== 3) hooks = []
  }
  return hooks!.length > 0
}

/** Calls `listener` right after each write, until the returned function is called. Only that long are the traps on. */
export function onWrite(listener: WriteListener): () => void {
  if (canNoticeWrites() && !listeners.length)
    for (const { handler, ours } of hooks!) Object.assign(handler, ours)
  listeners = [...listeners, listener]
  return () => {
    listeners = listeners.filter((each) => each !== listener)
    if (!listeners.length) for (const { handler, own } of hooks!) Object.assign(handler, own)
  }
}

/** Has a plain ref report its writes, and `triggerRef`, for as long as it lives. Refs have no handler. */
export function noticeRef(ref: object): void {
  if (refTrackers.has(ref)) return
  const tracker = track(
    () => (ref as Ref).value,
    () => {
      tracker.run()
      notice(ref)
    },
  )
  refTrackers.set(ref, tracker)
}

/** Reports a write to a ref at once. In a batch that would wait for the end, and reach those who came after it. */
export function noticeRefNow(ref: object): void {
  const tracker = refTrackers.get(ref)
  if (!tracker) return
  tracker.stop()
  refTrackers.delete(ref)
  noticeRef(ref)
  notice(ref)
}
