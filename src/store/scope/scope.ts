import { isRef, toRaw } from 'vue'
import { notAssignable } from '../../errors/store'
import type { Use, Uses } from '../../protocol/bundled'
import { dataKey, storeKey, type PiniaDetails } from '../../protocol/store'
import { isComputed, isStore, refBehind } from '../../reactivity/refs'
import { isObject } from '../../replica/values'
import type { Member, Owner } from '../types'
import { Box, PageValue } from './boxes'
import { piniaOwner, type PiniaStore } from './pinia'

const union = (a?: readonly string[], b?: readonly string[]): string[] | undefined =>
  a && b && [...new Set([...a, ...b])]

/**
 * What the members on one replica use besides their state. The plugin only lists names; here their values decide
 * how each crosses. A name stays once a member has used it, so that the next one need not send it again.
 */
export class Scope {
  /** The refs for the root to hold, by their key in it. */
  refs = new Map<string, { value: unknown }>()
  /** The other stores, by name. */
  stores: Record<string, PiniaDetails> = {}

  #uses = new Map<string, Use>()
  #storesById = new Map<string, PiniaStore>()

  add({ data = {} }: Uses = {}): void {
    for (const [name, use] of Object.entries(data)) {
      const known = this.#uses.get(name) ?? use
      // A getter that one member has no code for must come from the page.
      const lacks = [known, use].flatMap(({ keys = [], served = [] }) =>
        keys.filter((key) => !served.includes(key)),
      )
      const served = union(known.served ?? [], use.served ?? [])!.filter((key) => !lacks.includes(key))
      this.#uses.set(name, {
        get: use.get,
        set: use.set ?? known.set,
        keys: union(known.keys, use.keys),
        served,
      })
    }
  }

  /** Looks at the values as they are now. */
  refresh(member: Member): Scope['refs'] {
    const before = this.refs
    this.refs = new Map()
    this.stores = {}
    const box = (
      key: string,
      isShallow: boolean,
      get: () => unknown,
      set: (value: unknown) => void,
    ): unknown => {
      const old = before.get(key)
      return this.refs.set(
        key,
        old instanceof Box ? Object.assign(old, { get, set }) : new Box(isShallow, get, set),
      )
    }
    for (const [name, use] of this.#uses) {
      const get = (): unknown => (member.inContext ? member.inContext(use.get) : use.get())
      const value = get()
      if (isObject(value) && isStore(toRaw(value)))
        this.#addStore(name, value as PiniaStore, use, member, box)
      else {
        const refuse = (): never => {
          throw notAssignable(name)
        }
        box(dataKey(name), true, () => asData(get()), use.set ?? refuse)
      }
    }
    return this.refs
  }

  store(id: string): PiniaStore {
    return this.#storesById.get(id)!
  }

  /** The other stores that have one of these keys of the root. */
  ownersOf(keys: string[]): Owner[] {
    const has = ({ id, sent }: PiniaDetails): boolean => sent!.some((key) => keys.includes(storeKey(id, key)))
    const ids = new Set(Object.values(this.stores).flatMap((details) => (has(details) ? details.id : [])))
    return [...ids].map((id) => piniaOwner(this.store(id)))
  }

  #addStore(
    name: string,
    store: PiniaStore,
    { keys, served }: Use,
    member: Member,
    box: (key: string, isShallow: boolean, get: () => unknown, set: (value: unknown) => void) => unknown,
  ): void {
    const raw = toRaw(store)
    const id = store.$id
    const members = Object.getOwnPropertyNames(raw)
    // One store can go by several names, and has one stand-in.
    const details = Object.values(this.stores).find((each) => each.id === id) ?? {
      id,
      members,
      offloaded: Object.keys(raw.$offload ?? {}),
      onPage: members.filter((key) => typeof raw[key] === 'function' && !/^(\$(?!reset)|_)/.test(key)),
      sent: [],
    }
    this.stores[name] = details
    this.#storesById.set(id, store)
    if (toRaw(store.$state) === toRaw(member.state())) return

    const wanted = keys ?? members.filter((key) => !/^[$_]/.test(key))
    const usesWhole = wanted.includes('$state') || wanted.includes('$patch')
    for (const key of new Set([...wanted, ...(usesWhole ? Object.keys(store.$state) : [])])) {
      const isData = members.includes(key) && typeof raw[key] !== 'function' && !key.startsWith('$')
      const ref = isRef(raw[key]) ? refBehind(raw[key]) : undefined
      if (!isData || details.sent!.includes(key) || (isComputed(ref) && served?.includes(key))) continue
      details.sent!.push(key)
      if (ref) this.refs.set(storeKey(id, key), asData(ref) as typeof ref)
      else
        box(
          storeKey(id, key),
          false,
          () => store[key],
          (value) => (store[key] = value),
        )
    }
  }
}

const asData = (value: unknown): unknown => (isComputed(value) ? PageValue.of(value) : value)
