import { lateWrite, notPicked } from '../../errors/store'
import { Mirror } from '../../replica/mirror'
import { startTimer, stopTimer } from './promises'
import { WorkerRef } from './ref'
import type { Replica } from './replica'
import { View } from './view'

type Fields = Record<string, unknown>

const FIRST_LOOK_MS = 100
const LAST_LOOK_MS = 1000

const GUARDED_TRAPS = [
  'get',
  'set',
  'has',
  'deleteProperty',
  'defineProperty',
  'getOwnPropertyDescriptor',
  'ownKeys',
] as const

/** The state as one call sees it. Code that outlives the call gets a copy, and is told if it writes to that. */
export class State {
  #view: View
  #root: Fields | undefined
  /** The objects that the call ran on, from its return until a late write is reported. */
  #left: Mirror | undefined
  #timer: ReturnType<typeof startTimer> | undefined

  /**
   * @param action The name of the action, for messages.
   * @param onUse Called each time that running code reaches for the state.
   */
  constructor(
    readonly replica: Replica,
    readonly unpicked: readonly string[],
    readonly action: string,
    view: View,
    readonly onUse: () => void,
  ) {
    this.#view = view
    this.#root = replica.root
  }

  get view(): View {
    return this.#view
  }

  /** The raw object that has the state keys. */
  get root(): Fields {
    this.onUse()
    return (this.#root ??= this.#leftovers())
  }

  /** A value of the scope. Late code gets it through the view, which tells of a write. */
  data(key: string): unknown {
    const held = this.root[key]
    if (!this.#left) {
      this.view.cache.noteField(this.root, key)
      return held
    }
    if (!(held instanceof WorkerRef)) return this.view.of(held)
    return Object.defineProperty({ __v_isRef: true }, 'value', {
      get: () => this.view.of(held.value),
      set: (value) => (this.reportIfLate(), (held.value = value)),
    })
  }

  /** The root as the action sees it, where touching a key outside `pick` is an error. */
  get whole(): Fields {
    const { root, unpicked } = this
    const seen = this.view.of(root)
    if (!unpicked.length) return seen
    const guarded = GUARDED_TRAPS.map((trap) => [
      trap,
      (_root: Fields, key = unpicked[0], value: unknown) => {
        if (unpicked.includes(key)) this.replica.realm.faults.raise(notPicked(key))
        if (trap === 'get') return key === '__v_raw' ? root : seen[key]
        return (Reflect[trap] as (...args: unknown[]) => unknown)(seen, key, value)
      },
    ])
    return new Proxy(root, Object.fromEntries(guarded))
  }

  get(key: string): unknown {
    const { root } = this
    return this.#seen(() => this.view.field(root, key))
  }

  set(key: string, value: unknown): void {
    const { root } = this
    if (this.view.isReactive) this.#seen(() => (this.view.of(root)[key] = value))
    else this.view.set(root, key, value)
  }

  /** @param hasReturned False if the call has failed, after which its caller expects nothing to be written. */
  close(hasReturned: boolean): void {
    this.#root = undefined
    if (hasReturned) this.#left = this.replica.mirror
  }

  /** Logs what the action does if the call has returned. One message is enough for a timer that repeats. */
  reportIfLate(deed = 'wrote to the state'): void {
    if (!this.#left) return
    this.#left = undefined
    console.error(lateWrite(this.action, deed))
  }

  /** Nothing tells of a write to an object that late code still holds, so those are compared a few times. */
  lookForLateWrites(delay = FIRST_LOOK_MS): void {
    if (!this.#left || delay > LAST_LOOK_MS) return
    stopTimer(this.#timer)
    this.#timer = startTimer(() => {
      const { replica } = this
      if (this.#left && replica.realm.unseen(() => replica.isDirty(false, this.#left))) this.reportIfLate()
      this.lookForLateWrites(delay * 10)
    }, delay)
    this.#timer.unref?.()
  }

  /** A ref asks the realm for the view, which has none of this call's once it is over. */
  #seen(step: () => unknown): unknown {
    return this.#left ? this.replica.realm.seenBy(this.view, step) : step()
  }

  #leftovers(): Fields {
    const root = this.replica.copyOfRoot()
    const { cache } = (this.#view = new View(new Mirror(this.replica.mirror.reader), 'reactive'))
    cache.onWrite = () => this.reportIfLate()
    return root
  }
}
