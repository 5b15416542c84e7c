import { markRaw, shallowRef } from 'vue'
import { inCall } from '../../errors/store'
import { batch } from '../../reactivity/batch'
import { trackLightly } from '../../reactivity/light-tracking'
import { isHydrating, isServer } from '../../reactivity/rendering'
import type { Member, OffloadGetterOptions, OffloadGetterStatus } from '../types'

/** A first read that takes longer than this, in ms, has left Vue tracking enough to be worth dropping at once. */
const COSTLY = 16

/** One version of an offloaded getter's code, in one store. */
export interface GetterSource {
  /** A hot update brings a higher one. */
  version: number
  options: OffloadGetterOptions
  describe(): Member
  /** Runs the plain getter on the page. */
  compute(previous: unknown): unknown
  /** Whether it is to be a plain getter, as in a testing Pinia. */
  isPlain?: boolean
  /** Why no worker could compute it, if that is known ahead. */
  refusal?: unknown
  /** Whether the state has come from a server, for an app that is yet to mount. */
  awaitsHydration?(): boolean
}

/** What tells that a getter's value is out of date. */
export interface Watch {
  stop(): void
  /** Set for one that a worker's result has brought. */
  inputs?: object
}

/** What a getter needs of its store. */
export interface GetterOwner {
  readonly all: ReadonlyMap<string, Getter>
  /** Has a worker compute the getters that ask for it. */
  refresh(): void
  /** Resolves after the next result of any getter. */
  nextResult(): Promise<void>
}

/** Orders values by the moment of the state that they were computed from. */
let clock = 0
export const now = (): number => ++clock

/** Each pending getter depends on `probe`. After a write to that, `staleReads` tells whether some code reads one. */
const probe = /* @__PURE__ */ shallowRef(0)
let staleReads = 0

/**
 * One offloaded getter on the page. It is the body of a real computed, which therefore caches, and wakes its readers
 * only for a new value. Whenever something happens here that computed is marked, so Vue runs it again if, and only if,
 * somebody still reads it. That is how a worker comes to compute only what is in use.
 *
 * - `unread`: it has no value, and nothing is watched.
 * - `current`: its value is that of the state.
 * - `pending`: its value is older than the state, or it has none yet.
 * - `plain`: it is an ordinary getter, for good.
 */
export class Getter {
  readonly status: OffloadGetterStatus
  phase: 'unread' | 'current' | 'pending' | 'plain' = 'unread'
  /** The last result, unless that was a throw. */
  result: { value: unknown } | undefined
  moment = 0
  watch: Watch | undefined
  /** Whether it has been read since its last result. */
  isRead = false
  /** Whether it asks for a worker: for a new value, or to take over from Vue's tracking. */
  isAsking = false
  /** How often in a row the page has computed it from a getter that was pending. */
  staleRuns = 0

  #thrown: { error: unknown } | undefined
  #error = shallowRef<unknown>()
  #valueMark = shallowRef(0)
  #statusMark = shallowRef(0)
  #marks = 0

  constructor(
    public source: GetterSource,
    readonly owner: GetterOwner,
  ) {
    const isPending = (): boolean => (void this.#statusMark.value, this.#noteRead(), this.phase === 'pending')
    const error = this.#error
    this.status = markRaw({
      get pending() {
        return isPending()
      },
      get error() {
        return error.value
      },
      settled: () => this.#settled(),
    })
  }

  /** The body of the getter's computed. */
  read(source: GetterSource, previous?: unknown): unknown {
    void this.#valueMark.value
    if (source !== this.source || this.#isPlain()) return this.#computePlainly(source, previous)
    const isFirst = !this.result && !this.#thrown
    if (isFirst || this.phase === 'pending') {
      // The server's markup has the present value.
      const mustBeCurrent = isHydrating() || source.awaitsHydration?.()
      if (mustBeCurrent || (isFirst && !('initial' in source.options))) this.computeHere()
      else if (this.phase === 'unread') this.#enter('pending', false)
    }
    this.#noteRead()
    if (this.phase === 'pending') {
      void probe.value
      staleReads++
    }
    if (!this.#thrown) return this.result ? this.result.value : source.options.initial
    // Vue would answer the next read with the value from before the throw.
    this.#valueMark.value = ++this.#marks
    throw this.#thrown.error
  }

  /** Takes up newer code, and starts afresh. */
  adopt(source: GetterSource): void {
    if (source.version <= this.source.version) return
    this.source = source
    this.#error.value = undefined
    this.forget()
  }

  /** Runs the plain getter, and has Vue track what it reads. If it reads one that is pending, it is pending too. */
  computeHere(): { error: unknown } | undefined {
    const start = performance.now()
    const { result } = this
    const read = (): void => {
      try {
        this.#keep({ value: this.source.compute(result?.value) })
      } catch (error) {
        this.#keep(undefined, { error })
      }
    }
    batch(() => {
      probe.value = this.moment = now()
      const before = staleReads
      const watch: Watch = trackLightly(read, () => this.invalidate(watch))
      const isStale = staleReads !== before
      this.staleRuns = isStale ? this.staleRuns + 1 : 0
      // What it has made of an old value may be older still than its own last one.
      if (isStale && result) this.#keep(result)
      this.#replaceWatch(watch)
      this.isAsking = false
      this.#enter(isStale ? 'pending' : 'current', false)
    })
    if (!this.#thrown && performance.now() - start > COSTLY) this.#ask()
    return this.#thrown
  }

  /** Hears from a watch that something which the getter has read was written to. */
  invalidate(from: Watch): void {
    if (from === this.watch && this.phase === 'current') this.#enter('pending')
  }

  /** For a change that no write shows, such as to the code of other getters. A result on its way is dropped. */
  outdate(): void {
    this.moment = now()
    if (this.phase === 'current') this.#enter('pending')
  }

  /**
   * Takes a worker's result.
   * @param result Undefined if the value stays as it is.
   * @param watch Undefined if the state has changed since.
   */
  land(result: Getter['result'], moment: number, watch: Watch | undefined): void {
    const isUnchanged = !result && !!watch && this.phase === 'current'
    if (result) this.#keep(result)
    this.staleRuns = 0
    this.#replaceWatch(watch)
    this.moment = moment
    this.isAsking = false
    if (!isUnchanged) this.show(watch ? 'current' : 'pending')
  }

  /** Has its readers look again. */
  show(phase = this.phase): void {
    this.isRead = false
    this.#enter(phase)
  }

  /** Drops the value, so that the next read is a first one. */
  forget(): void {
    this.#replaceWatch(undefined)
    this.result = this.#thrown = undefined
    this.isAsking = false
    this.show('unread')
  }

  /** Makes it a plain getter. With an error, it says why. With none, its store has ended. */
  refuse(cause?: unknown): void {
    if (this.phase === 'plain') return
    this.#replaceWatch(undefined)
    this.#thrown = undefined
    if (cause) this.result = undefined
    this.isAsking = false
    if (cause) {
      const { store, name } = this.source.describe()
      const error = (this.#error.value = inCall(cause, store, name))
      console.warn(
        `[pinia-offload] The getter ${store}.${name} is computed on the page. ${(error as Error).message}`,
      )
    }
    this.#enter('plain')
  }

  #computePlainly(source: GetterSource, previous: unknown): unknown {
    try {
      return source.compute(previous)
    } catch (error) {
      // Pinia's other getters throw once their store is disposed, where a plain one would answer from its cache.
      if (this.phase === 'plain' && this.result) return this.result.value
      throw error
    }
  }

  #isPlain(): boolean {
    const { isPlain, refusal } = this.source
    if (isPlain || isServer()) return true
    if (refusal) this.refuse(refusal)
    return this.phase === 'plain'
  }

  async #settled(): Promise<void> {
    const isPlain = this.#isPlain()
    if (!isPlain && this.phase === 'unread') this.#enter('pending')
    this.#noteRead()
    // A synchronous watcher runs in the middle of a write, before that is noticed.
    await undefined
    for (;;) {
      // A plain getter may read any of the others.
      const awaited = this.phase === 'plain' ? [...this.owner.all.values()] : [this]
      for (const getter of awaited) getter.#noteRead()
      if (!awaited.some(({ isAsking }) => isAsking)) return
      await this.owner.nextResult()
    }
  }

  #noteRead(): void {
    this.isRead = true
    if (this.phase === 'pending') this.#ask()
  }

  #ask(): void {
    this.isAsking = true
    this.owner.refresh()
  }

  #keep(result: Getter['result'], thrown?: { error: unknown }): void {
    this.result = result
    this.#thrown = thrown
    this.#error.value = thrown?.error
  }

  #replaceWatch(watch: Watch | undefined): void {
    if (watch !== this.watch) this.watch?.stop()
    this.watch = watch
  }

  #enter(phase: Getter['phase'], marksValue = true): void {
    const marksStatus = phase === 'pending' || this.phase === 'pending'
    this.phase = phase
    batch(() => {
      if (marksValue) this.#valueMark.value = ++this.#marks
      if (marksStatus) this.#statusMark.value = ++this.#marks
    })
  }
}
