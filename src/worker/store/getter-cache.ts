/** Caches getters as Vue caches a computed, and notes what each has read. */
import { sameData } from '../../replica/same'
import { atOnce } from '../../replica/steps'

/** Stands for the list of an object's keys, or for all that a collection holds. */
export const ITERATE = Symbol()

/**
 * How writes are known. `reactive`: proxies report them. `still`: there are none, since only getters run. `raw`:
 * they are not, so each read computes again.
 */
export type Mode = 'reactive' | 'still' | 'raw'

type Compute = (previous: unknown) => unknown

/** One getter's value, and what it was made from. */
export interface Entry {
  compute: Compute
  value: unknown
  isDirty: boolean
  /** The count of writes when it was last found valid. */
  checkedAt: number
  /** Every key read through a proxy. */
  reads: Map<object, Set<unknown>>
  /** The state keys read, each with whether all under it counts as read. */
  fields: Map<object, Map<string | undefined, boolean>>
  /** The getters read, with the value that each had. */
  getters: Map<Entry, unknown>
}

export class GetterCache {
  writes = 0
  /** Whether a getter had to be computed twice for want of proxies. */
  hasRepeated = false
  /** The getter that is being computed. */
  running: Entry | undefined

  onWrite: (() => void) | undefined

  #entries = new Map<unknown, Entry>()

  /** @param isInState Whether an object is known to be the state's, so that an equal one cannot stand for it. */
  constructor(
    readonly mode: Mode,
    readonly isInState: (target: object) => boolean,
  ) {}

  /**
   * @param getter Anything that is the same for each read of this getter.
   * @param first Gives the previous value for its first computation.
   */
  read(getter: unknown, compute: Compute, first?: () => unknown): unknown {
    if (this.mode === 'raw' && !this.running) this.forget()
    let entry = this.#entries.get(getter)
    if (!entry) {
      const inputs = { reads: new Map(), fields: new Map(), getters: new Map() }
      this.#entries.set(
        getter,
        (entry = { compute, value: first?.(), isDirty: true, checkedAt: -1, ...inputs }),
      )
    }
    try {
      return this.#refresh(entry)
    } finally {
      // One that has thrown has no value, and any that it comes to have is a change.
      this.running?.getters.set(entry, entry.isDirty ? entry : entry.value)
    }
  }

  track(target: object, key: unknown): void {
    if (this.mode !== 'reactive' || !this.running) return
    const { reads } = this.running
    ;(reads.get(target) ?? reads.set(target, new Set()).get(target)!).add(key)
  }

  noteField(target: object, key: string | undefined, isDeep = true): void {
    if (!this.running) return
    const { fields } = this.running
    const keys = fields.get(target) ?? fields.set(target, new Map()).get(target)!
    if (!keys.get(key)) keys.set(key, isDeep)
  }

  /** @param keys None for a write that concerns every key. */
  wrote(target: object, ...keys: unknown[]): void {
    this.writes++
    this.onWrite?.()
    for (const entry of this.#entries.values()) {
      const read = entry !== this.running && !entry.isDirty && entry.reads.get(target)
      if (read && (!keys.length || keys.some((key) => read.has(key)))) entry.isDirty = true
    }
  }

  /** For writes of which nothing more is known. */
  forget(): void {
    for (const entry of this.#entries.values()) entry.isDirty = true
  }

  #refresh(entry: Entry): unknown {
    if (!entry.isDirty && (entry.checkedAt === this.writes || this.#hasSameGetters(entry))) {
      entry.checkedAt = this.writes
      return entry.value
    }
    const outer = this.running
    const isRepeat = this.mode === 'raw' && entry.checkedAt >= 0
    for (const inputs of [entry.reads, entry.fields, entry.getters]) inputs.clear()
    entry.isDirty = true
    this.running = entry
    try {
      const value = entry.compute(entry.value)
      this.hasRepeated ||= isRepeat
      if (!isRepeat || !this.#isSame(entry.value, value)) entry.value = value
    } finally {
      this.running = outer
    }
    entry.isDirty = false
    entry.checkedAt = this.writes
    return entry.value
  }

  #hasSameGetters({ getters }: Entry): boolean {
    try {
      return [...getters].every(([getter, value]) => Object.is(this.#refresh(getter), value))
    } catch {
      return false
    }
  }

  #isSame(old: unknown, value: unknown): boolean {
    return atOnce(
      sameData(old, value, (a, b) => (this.isInState(a) || this.isInState(b) ? a === b : undefined)),
    )
  }
}
