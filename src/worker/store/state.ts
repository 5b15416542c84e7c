import { lateWrite, notPicked } from '../../errors/store'
import { Mirror } from '../../replica/mirror'
import type { Replica } from './replica'
import { View } from './view'

type Fields = Record<string, unknown>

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
  #lateness: 'unreported' | undefined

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
    return this.view.field(root, key)
  }

  set(key: string, value: unknown): void {
    const { root } = this
    if (this.view.isReactive) this.view.of(root)[key] = value
    else this.view.set(root, key, value)
  }

  /** @param hasReturned False if the call has failed, after which its caller expects nothing to be written. */
  close(hasReturned: boolean): void {
    this.#root = undefined
    if (hasReturned) this.#lateness = 'unreported'
  }

  /** Logs a write if the call has returned. One message is enough for a timer that repeats. */
  reportIfLate(describe: () => Error): void {
    if (this.#lateness !== 'unreported') return
    this.#lateness = undefined
    console.error(describe())
  }

  #leftovers(): Fields {
    const root = this.replica.copyOfRoot()
    const { cache } = (this.#view = new View(new Mirror(this.replica.mirror.reader), 'reactive'))
    cache.onWrite = () => this.reportIfLate(() => lateWrite(this.action))
    return root
  }
}
