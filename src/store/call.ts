import { inCall } from '../errors/store'
import type { Thread } from '../pool'
import type { Mirror } from '../replica/mirror'
import type { Change } from '../replica/types'
import type { Arguments } from './actions/arguments'
import type { Member } from './types'

/** A commit that has passed its checks. The store is still as it was. */
export interface PendingCommit {
  /** The store's raw state object. */
  state: object
  mirror: Mirror
  /** The state keys under which something changes. */
  keys: readonly string[]
  /** Lists each object that is about to change, or the first. The one for `state` covers only the keys that were sent. */
  changes(most?: number): Change[]
  /** The ids of all objects through which the state leads to a change. */
  holders: Int32Array
}

/** A step in the life of a call. A call that retries goes through those from `leased` on again. */
export type CallEvent =
  | { type: 'queued'; args: unknown[] }
  /** It has a worker, and begins to send the state: all of it, if `isCold`. */
  | { type: 'leased'; thread: Thread; isCold: boolean }
  | { type: 'started' }
  | { type: 'progress'; value: number }
  /** The action has returned, or the getters are computed, after `ms` of their own. */
  | { type: 'ran'; ms: number }
  /** A worker has computed a getter, for this call or along with it. */
  | { type: 'computed'; getter: string; ms: number; value?: unknown; error?: unknown; isUnchanged: boolean }
  /** Once for each commit that changes the store, and always followed by `committed`. */
  | { type: 'committing'; commit: PendingCommit }
  /** In development: the writes are made, and synchronous watchers are yet to run. */
  | { type: 'written' }
  | { type: 'committed' }
  | { type: 'retrying'; error: unknown }
  | { type: 'succeeded'; value: unknown }
  | { type: 'failed'; error: unknown }

/** Hears of each call of a store, but not of warm-ups. It must not throw. */
export type Observer = (call: Call, event: CallEvent) => void

/** Hears how a call is doing. */
export interface CallListener {
  progress(call: Call, value: number): void
  settled(call: Call, failure?: { error: unknown }): void
}

/**
 * What a cancel does now. `rejects`: the call rejects at once, and nothing more is written. `waits`: an action that
 * is no transaction is running, and the call rejects once its last writes have landed. `nothing`: it is too late.
 */
type Cancelling = 'rejects' | 'waits' | 'nothing'

/** One call, from its place in the queue to its outcome. It runs an action, computes getters, or only sends the state. */
export class Call {
  /** Settles as soon as the outcome is known. */
  readonly promise: Promise<unknown>
  /** The time in ms that the page has spent on sending its state and on committing. */
  readonly cost = { ms: 0 }

  #controller = new AbortController()
  #settle: { resolve(value: unknown): void; reject(error: unknown): void } | undefined
  #cancelling: Cancelling = 'rejects'
  #hasEffects = false
  #hasSucceeded = false

  /** @param args Only for an action. */
  constructor(
    readonly member: Member,
    readonly args: Arguments | undefined,
    readonly observers: Iterable<Observer> = [],
    readonly listener?: CallListener,
  ) {
    this.promise = new Promise((resolve, reject) => (this.#settle = { resolve, reject }))
  }

  get signal(): AbortSignal {
    return this.#controller.signal
  }

  /** Whether what its worker sends may still be written. */
  get mayWrite(): boolean {
    return !this.signal.aborted || this.#cancelling === 'waits'
  }

  get isTransaction(): boolean {
    return this.#cancelling !== 'waits'
  }

  /** Whether running it again would do something twice. */
  get hasEffects(): boolean {
    return this.#hasEffects
  }

  noteEffect(): void {
    this.#hasEffects = true
  }

  /** The action is running, and is no transaction. */
  keepWrites(): void {
    if (!this.signal.aborted) this.#cancelling = 'waits'
  }

  /** Its last commit is being written, so the outcome is fixed whatever a watcher does. */
  fixOutcome(): void {
    if (!this.signal.aborted) this.#cancelling = 'nothing'
  }

  /** @param dropsWrites Even those of an action that is no transaction. */
  cancel(reason: unknown, dropsWrites = false): void {
    if (this.#cancelling === 'nothing') return
    if (dropsWrites) this.#cancelling = 'rejects'
    this.#controller.abort(reason)
    if (this.#cancelling === 'rejects') this.fail(reason)
  }

  report(progress: number): void {
    if (this.#settle) this.listener?.progress(this, progress)
    this.tell({ type: 'progress', value: progress })
  }

  tell(event: CallEvent): void {
    // A commit can land after the outcome: a watcher may cancel the call in the middle of one.
    if (!this.#settle && !event.type.startsWith('commit')) return
    for (const observer of [...this.observers]) observer(this, event)
  }

  succeed(value: unknown): void {
    if (this.signal.aborted) return this.fail(undefined)
    this.#settle?.resolve(value)
    this.tell({ type: 'succeeded', value })
    this.#end()
  }

  /** A call that was cancelled fails with the reason for that. */
  fail(cause: unknown): void {
    const { member, signal } = this
    const error = inCall(signal.aborted ? signal.reason : cause, member.store, member.name)
    // Work that went on after the action had returned has no caller left.
    if (!this.#settle && !signal.aborted && this.#hasSucceeded) console.error(error)
    this.#settle?.reject(error)
    this.tell({ type: 'failed', error })
    this.#end({ error })
  }

  #end(failure?: { error: unknown }): void {
    if (!this.#settle) return
    this.#settle = undefined
    this.#hasSucceeded = !failure
    this.listener?.settled(this, failure)
  }
}
