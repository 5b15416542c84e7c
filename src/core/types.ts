import type { OffloadError } from '../errors/offload-error'

export type * from '../pool/api'

/** A Web Worker, or a `Worker` of `node:worker_threads`. */
export interface WorkerLike {
  postMessage(message: unknown): void
  terminate(): unknown
}

/** What `connect` returns. */
export interface Connection<Target extends WorkerLike = Worker> {
  /** Posts `{ eventName, data }` to the worker. */
  trigger(eventName: string, data?: unknown): void
  /** Subscribes to the worker's faults, and to its `{ event: 'error', data }`. Returns the unsubscriber. */
  on<Data = never>(event: 'error', callback: (error: OffloadError | Data) => void): () => void
  /** Passes the `data` of each `{ event, data }` message to `callback`. Returns the unsubscriber. */
  on<Data = unknown>(event: string, callback: (data: Data) => void): () => void
  /** The worker itself. */
  getWorker(): Target
  /** Ends the worker, and every subscription. */
  terminate(): void
}
