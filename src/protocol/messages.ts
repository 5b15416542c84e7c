/**
 * The messages between threads.
 *
 * A worker starts with a small base that speaks Comlink. Everything else is a *runtime*: a named set of
 * methods (`store`, `http`, ...) that is loaded into a worker when a call first needs it, so that an app
 * ships only the runtimes it imports.
 */

import type { WireError } from '../errors/wire'

export type { WireError }

/** Any function of the user's. */
export type AnyFunction = (this: never, ...args: never[]) => unknown

/** A function on its way to a worker: its source text, or for an inline worker a handle to the function. */
export type Code = string | number

/**
 * How a worker gets the user's code: as text (`source`), from its own module through `serve` (`module`), or
 * by reference, because it runs on the calling thread (`inline`).
 */
export type WorkerMode = 'source' | 'module' | 'inline'

/** Starts a worker whose module calls `serve`: a Web Worker, or a `Worker` of `node:worker_threads`. */
export type WorkerFactory = () => object

/** What the base of a worker is started with when it runs on the page. */
export interface InlineOptions {
  mode: WorkerMode
  /** The channel to the pool. */
  port: Endpoint
  /** Gives the function behind a handle. */
  lookUp: (handle: number) => AnyFunction
}

/** The argument of the one function that a worker exposes through Comlink. */
export type Call = [task: number, runtime: string, method: string, payload: unknown]

/** What that function returns. It never throws, because Comlink keeps too little of an error. */
export interface Answer {
  value?: unknown
  error?: WireError
}

/** What Comlink posts for a call of that function. */
export interface ComlinkRequest {
  offload?: undefined
  id: string
  argumentList: [{ value: Call }]
}

/** What Comlink expects back. */
export interface ComlinkResponse {
  id: string
  type: 'RAW'
  value: Answer
}

/** Notices to a worker. They share Comlink's channel, which keeps them in order with the calls. */
export type ToWorker =
  | { offload: 'runtime'; name: string; source: string }
  | { offload: 'page'; url: string }
  | { offload: 'abort'; task: number }
  | { offload: 'input'; task: number; data: unknown }

/** Notices from a worker. `ready` is the handshake: the worker speaks first, however long it takes to load. */
export type FromWorker =
  { offload: 'ready' } | { offload: 'exit'; why: string } | { offload: 'event'; task: number; data: unknown }

/** One end of a channel: a Web Worker, its global scope or a port, or the same of `node:worker_threads`. */
export interface Endpoint {
  postMessage(message: unknown, transfer?: Transferable[]): void
  addEventListener?(type: string, listener: (event: never) => void): void
  on?(type: string, listener: (value: never) => void): void
  start?(): void
}

/** The payload of the `run` runtime's one method. A list, which is cloned faster than named fields are. */
export type RunPayload = [
  /** The function or, in a `module` worker, the key under which it is served. */
  code: Code,
  args: unknown[],
  /** The arguments that are functions, by position. */
  helpers: [index: number, code: Code][],
  /** Whether the buffers in the result move. */
  move: boolean,
  /** Absolute URLs. */
  scripts?: string[],
  /** For a stream: the text of worker/run/stream.ts, which an app that never streams does not ship. */
  drain?: string,
]

/** What the `run` runtime emits: the data of a `postMessage`, or a value that a generator yielded. */
export type RunEvent = { message: unknown } | { yielded: unknown }
