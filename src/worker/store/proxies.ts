/** The traps of the proxies through which an action that reads getters sees the state. They follow Vue's rules. */
import { isIndexKey, isObject, isRef, toRaw } from '../../replica/values'
import { ITERATE, type GetterCache } from './getter-cache'

type Fields = Record<PropertyKey, unknown>
type Collection = Map<unknown, unknown> & Set<unknown>

/** What the traps need of their view. */
export interface Observer {
  /** Undefined for an object that Vue would not observe, and that has a proxy only for the sake of those in it. */
  cache(): GetterCache | undefined
  /** What the action gets for a value of the container. */
  wrap(value: unknown, container?: object, key?: PropertyKey): unknown
  /** Assigns as a reactive object does. */
  set(target: object, key: PropertyKey, value: unknown, receiver: object): boolean
}

const SEARCHES: unknown[] = ['includes', 'indexOf', 'lastIndexOf']

export const raw = <Value>(value: Value): Value => (isObject(value) ? (toRaw(value) as Value) : value)

export function objectTraps({ cache, wrap, set }: Observer): ProxyHandler<Fields> {
  /** Finds an object whether the list holds it raw or behind a proxy. */
  const search = (method: 'indexOf') =>
    function (this: unknown[], item: unknown, ...from: number[]) {
      const list = raw(this)
      cache()?.track(list, ITERATE)
      const found: unknown = list[method](item, ...from)
      return found === -1 || found === false ? list[method](raw(item), ...from) : found
    }

  return {
    get(target, key, receiver) {
      if (key === '__v_raw') return target
      if (Array.isArray(target) && SEARCHES.includes(key)) return search(key as 'indexOf')
      cache()?.track(target, key)
      const value = Reflect.get(target, key, receiver)
      return typeof value === 'object' && key !== '__proto__' ? wrap(value, target, key) : value
    },
    set(target, key, value, receiver) {
      const [had, old] = [Object.hasOwn(target, key), Object.getOwnPropertyDescriptor(target, key)?.value]
      const isSet = set(target, key, value, receiver)
      const isList = Array.isArray(target)
      if (!had) cache()?.wrote(target, key, ITERATE, isList && isIndexKey(key) ? 'length' : key)
      else if (Object.is(raw(old), raw(Object.getOwnPropertyDescriptor(target, key)?.value))) return isSet
      else if (isList && key === 'length') cache()?.wrote(target)
      else cache()?.wrote(target, key, isList ? ITERATE : key)
      return isSet
    },
    deleteProperty(target, key) {
      if (Object.hasOwn(target, key)) cache()?.wrote(target, key, ITERATE)
      return Reflect.deleteProperty(target, key)
    },
    has(target, key) {
      cache()?.track(target, key)
      return key in target
    },
    getOwnPropertyDescriptor(target, key) {
      if (!Object.hasOwn(target, key)) cache()?.track(target, key)
      return Reflect.getOwnPropertyDescriptor(target, key)
    },
    ownKeys(target) {
      cache()?.track(target, ITERATE)
      return Reflect.ownKeys(target)
    },
  }
}

export function collectionTraps({ cache, wrap }: Observer): ProxyHandler<Collection> {
  const held = (target: Collection, key: unknown): unknown => (target.has(key) ? key : raw(key))
  const whole = (target: Collection): Collection => (cache()?.track(target, ITERATE), target)
  const one = (target: Collection, key: unknown): unknown => (
    cache()?.track(target, raw(key)),
    held(target, key)
  )
  const wrote = (target: Collection, key: unknown): void => cache()?.wrote(target, raw(key), ITERATE)

  function* each(items: Iterable<unknown>, arePairs?: boolean): Generator<unknown> {
    for (const item of items) yield arePairs ? (item as unknown[]).map((half) => wrap(half)) : wrap(item)
  }

  type Method = (target: Collection, proxy: Collection, ...args: never[]) => unknown
  const methods: Record<PropertyKey, Method> = {
    get: (target, _proxy, key) => wrap(target.get(one(target, key))),
    has: (target, _proxy, key) => target.has(one(target, key)),
    keys: (target) => each(whole(target).keys()),
    values: (target) => each(whole(target).values()),
    entries: (target) => each(whole(target).entries(), true),
    [Symbol.iterator]: (target) => each(whole(target), target instanceof Map),
    forEach: (target, proxy, visit: (...args: unknown[]) => void, self) =>
      whole(target).forEach((value, key) => visit.call(self, wrap(value), wrap(key), proxy)),
    set(target, proxy, key, value) {
      const at = held(target, key)
      if (!target.has(at) || !Object.is(raw(target.get(at)), raw(value))) wrote(target, key)
      target.set(at, raw(value))
      return proxy
    },
    add(target, proxy, value) {
      if (!target.has(held(target, value))) wrote(target.add(raw(value)), value)
      return proxy
    },
    delete: (target, _proxy, key) => target.delete(held(target, key)) && (wrote(target, key), true),
    clear(target) {
      if (target.size) cache()?.wrote(target)
      target.clear()
    },
  }

  return {
    get(target, key, proxy) {
      if (key === '__v_raw') return target
      if (key === 'size') return whole(target).size
      if (key in target && Object.hasOwn(methods, key)) return methods[key].bind(null, target, proxy)
      const value: unknown = Reflect.get(target, key)
      // Such as `union`, which works only on the Set itself.
      const isBuiltIn = key !== 'constructor' && value === Reflect.get(Set.prototype, key, target)
      return typeof value === 'function' && isBuiltIn ? value.bind(whole(target)) : value
    },
  }
}

/** Whether the object is of a kind that Vue makes proxies of. */
export function canProxy(value: object): boolean {
  const tag = Object.prototype.toString.call(value)
  return / (Object|Array|Map|Set)]/.test(tag) && !isRef(value)
}

/** Puts raw objects in the place of the proxies that one object holds. Returns whether it could. */
export function removeProxiesIn(target: object): boolean {
  const isRaw = (value: unknown): boolean => Object.is(value, raw(value))
  if (target instanceof Map || target instanceof Set)
    return [...target.keys(), ...target.values()].every(isRaw)
  if (Array.isArray(target))
    return target.every((item, index) => isRaw(item) || Reflect.set(target, index, raw(item)))
  if (ArrayBuffer.isView(target)) return true
  return Reflect.ownKeys(target).every((key) => {
    const { value } = Object.getOwnPropertyDescriptor(target, key)!
    return isRaw(value) || Reflect.set(target, key, raw(value))
  })
}
