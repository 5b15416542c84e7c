import { OffloadError } from '../errors/offload-error'
import { signalError } from '../errors/pool'
import { inCall } from '../errors/store'
import { onAbort, schedulerOf, type Lease, type Thread } from '../pool'
import type { Arguments } from './arguments'
import { Attempt } from './attempt'
import type { CallEvent, Observer } from './events'
import type { Links } from './links'
import type { MainRealm } from './realm'
import type { Action } from './types'

const RETRIES = 3

/** Hears how a call is doing. */
export interface CallListener {
  progress(call: Call, value: number): void
  settled(call: Call, failure?: { error: unknown }): void
}

/** One call of an offloaded action, from its place in the queue to its outcome. */
export class Call {
  /** Settles as soon as the outcome is known. */
  readonly promise: Promise<unknown>
  /** False once the last commit is being written. */
  isCancellable = true
  /** Whether any of it has reached the store. */
  hasWritten = false
  /** The time in ms that the main thread has spent on sending its state and on committing. */
  readonly cost = { ms: 0 }

  #controller = new AbortController()
  #settle: { resolve(value: unknown): void; reject(error: unknown): void } | undefined
  #unwatch: (() => void)[] = []

  /** @param args Undefined for a warm-up, which only sends the state. */
  constructor(
    readonly action: Action,
    readonly args: Arguments | undefined,
    readonly links: Links,
    readonly listener: CallListener,
    readonly observers: ReadonlySet<Observer>,
  ) {
    this.promise = new Promise((resolve, reject) => (this.#settle = { resolve, reject }))
  }

  get signal(): AbortSignal {
    return this.#controller.signal
  }

  get realm(): MainRealm {
    return this.links.realm
  }

  /** Starts once `ready` has resolved. Resolves when the worker is free again, which can be after `promise`. */
  async start(ready?: Promise<unknown>): Promise<void> {
    const { action, links, signal } = this
    const { pool, dedicated } = action.options
    for (const given of this.args?.signals ?? []) {
      if (given.aborted) return this.cancel(signalError(given))
      this.#unwatch.push(onAbort(given, () => this.cancel(signalError(given))))
    }
    let lease: Lease | undefined
    try {
      const worker = action.modules[0].bundled?.worker
      const prefer = (thread: Thread): boolean => links.has(thread, action)
      const acquire = (after?: Promise<unknown>): Promise<Lease> =>
        schedulerOf(pool).acquire({ signal, ready: after, dedicated, worker, prefer })
      lease = await acquire(ready)
      for (let retries = 0; this.#settle; retries++) {
        // A run that met a conflict at `$task.commit()` and did not stop has cost its worker.
        if (retries && !lease.thread.alive) {
          lease.release()
          lease = await acquire()
        }
        this.tell({ type: 'leased', thread: lease.thread })
        await new Attempt(this, lease, links.to(lease.thread, action), (error) => {
          if (retries >= RETRIES || !this.#mayRetry(error)) this.#fail(error)
          else this.tell({ type: 'retrying', error })
        }).run()
      }
    } catch (error) {
      this.#fail(error)
    }
    lease?.release()
  }

  cancel(reason: unknown): void {
    if (!this.#settle || !this.isCancellable) return
    this.#controller.abort(reason)
    this.#fail(reason)
  }

  report(progress: number): void {
    if (this.#settle) this.listener.progress(this, progress)
    this.tell({ type: 'progress', value: progress })
  }

  tell(event: CallEvent): void {
    // A watcher can cancel the call in the middle of a commit, which lands all the same.
    if (!this.args || !(this.#settle || event.type === 'committed')) return
    for (const observer of [...this.observers]) observer(this, event)
  }

  succeed(value: unknown): void {
    this.#settle?.resolve(value)
    this.tell({ type: 'succeeded', value })
    this.#end()
  }

  /** Running again after a `$task.commit()` has landed would do that part of the work twice. */
  #mayRetry(error: unknown): boolean {
    const isConflict = error instanceof OffloadError && error.code === 'CONFLICT'
    return isConflict && this.action.options.conflict === 'retry' && !this.hasWritten
  }

  #fail(cause: unknown): void {
    const error = inCall(cause, this.action.store, this.action.name)
    this.#settle?.reject(error)
    this.tell({ type: 'failed', error })
    this.#end({ error })
  }

  #end(failure?: { error: unknown }): void {
    if (!this.#settle) return
    this.#settle = undefined
    for (const unwatch of this.#unwatch) unwatch()
    this.listener.settled(this, failure)
  }
}
