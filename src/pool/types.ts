import type { AnyFunction, Code, WorkerFactory, WorkerMode } from '../protocol/messages'

export type { WorkerFactory }

/** A runtime as the main thread knows it. A `module` worker has it built in and is never sent `source`. */
export interface RuntimeSource {
  readonly name: string
  /** From `import source from '../worker/<file>.ts?embed'`. */
  readonly source: string
}

/** One worker, for as long as it lives. A worker that is replaced is a new `Thread`. */
export interface Thread {
  readonly id: number
  readonly mode: WorkerMode
  readonly alive: boolean
  /** How many replicas it holds, kept by store/. Calls with no preference go to workers that hold none. */
  replicas: number
  /** Prepares a function for `Host.compile`. Throws `INVALID_CALL` for a bound or native one. */
  code(fn: AnyFunction): Code
  /** Calls a method with no lease and ignores the answer. In order with other calls. Nothing if the worker is gone. */
  notify(runtime: RuntimeSource, method: string, payload: unknown, transfer?: Transferable[]): void
  /** Calls `listener` once when the worker ends for any reason. Returns a function that unsubscribes. */
  onExit(listener: () => void): () => void
}

export interface LeaseRequest {
  /** Aborting takes the request out of the queue, and rejects it with the signal's reason. */
  signal?: AbortSignal
  /** The request counts as queued, but is not served (and holds up no other) until this resolves. */
  ready?: Promise<unknown>
  /** Among free workers, take one that passes this test. A busy one is not waited for. */
  prefer?: (thread: Thread) => boolean
  /** Start a worker for this lease alone, outside `size` and the queue. It ends with the lease. */
  dedicated?: boolean
  /**
   * Overrides the kind of worker that the pool starts. Leases of every kind count toward `size`; idle
   * workers of another kind do not. A pool with `inline: true` ignores it.
   */
  worker?: WorkerFactory | 'inline'
}

export interface CallOptions {
  transfer?: Transferable[]
  /** Receives what the method passes to `task.emit`: in order, and never after the answer. */
  onEvent?: (event: never) => void
  /**
   * Aborting aborts `task.signal` and starts the grace period. The call's promise is *not* rejected by the
   * abort: it settles with the worker's answer, or with `WORKER_FAILED` when the grace is over and the worker
   * is terminated. The caller rejects the user's promise itself.
   */
  signal?: AbortSignal
}

/** The use of one worker, which has shaken hands, until `release`. */
export interface Lease {
  readonly thread: Thread
  /**
   * Calls a method, loading its runtime first if need be. The payload is posted before `call` returns. Rejects
   * with what the method threw, with `WORKER_FAILED` if the worker dies, or with an `AbortError` if the pool
   * is terminated.
   */
  call<Value>(runtime: RuntimeSource, method: string, payload: unknown, options?: CallOptions): Promise<Value>
  /** Passes `input` to `task.onInput` of this lease's running call. */
  send(input: unknown): void
  /**
   * With -1, lets other calls have the worker and its place in the pool while this one waits for something else. With
   * 1, takes both back at once, even if that makes one call more than the pool's `size`. Do that before `release`.
   */
  count(step: 1 | -1): void
  /** Hands the worker back. Call it once, after the last call has settled. */
  release(): void
}

/** The inside of a pool. */
export interface Scheduler {
  /** Rejects with `LIMIT` past `maxQueue`, `WORKER_FAILED` if no worker starts, `AbortError` on `terminate()`. */
  acquire(request?: LeaseRequest): Promise<Lease>
}
