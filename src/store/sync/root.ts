import { toRaw } from 'vue'
import { ROOT, type Mirror } from '../../replica/mirror'
import { Scope } from '../scope/scope'
import type { Member } from '../types'

/**
 * The top level of the state is mirrored through an object of our own, because it may be only some of the keys,
 * because the store's own object is swapped by a hot update or by `replaceState`, and because it also holds what
 * the members use besides the state.
 */
export class Root {
  readonly target = {}
  readonly scope = new Scope()
  /** The values that `pick` leaves out, by key. */
  unpicked = new Map<string, unknown>()

  /** Brings it up to date. */
  refresh(member: Member, mirror: Mirror): void {
    const { pick } = member.options
    const state = toRaw(member.state())
    this.unpicked = new Map()
    this.clear()
    // First, so that a key which the action adds comes last on both threads.
    for (const [key, value] of this.scope.refresh(member))
      Object.defineProperty(this.target, key, { value, writable: true, configurable: true })
    for (const [key, field] of Object.entries(Object.getOwnPropertyDescriptors(state))) {
      if (member.read && 'value' in field) field.value = member.read(key, field.value)
      if (pick && !pick.includes(key)) this.unpicked.set(key, toRaw(field.value))
      else Object.defineProperty(this.target, key, { ...field, configurable: true })
    }
    // The state may refer to itself. A root that lacks some of its keys cannot stand for it in the worker.
    if (mirror.ids.get(mirror.state) === ROOT) mirror.ids.delete(mirror.state)
    mirror.state = state
    if (!this.unpicked.size && !mirror.ids.has(state)) mirror.ids.set(state, ROOT)
  }

  /** Reads one key as the page would, so that Vue can track it. */
  read(member: Pick<Member, 'state'>, key: string): unknown {
    return this.scope.refs.has(key) ? this.scope.refs.get(key)!.value : Reflect.get(member.state(), key)
  }

  /** Left as it is after a commit, it would keep the replaced values alive until the next call. */
  clear(): void {
    for (const key of Reflect.ownKeys(this.target)) Reflect.deleteProperty(this.target, key)
  }
}
