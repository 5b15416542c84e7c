import type { AnyFunction, Code, WorkerMode } from '../protocol/messages'

/** One running call, as a runtime's method sees it. */
export interface Task {
  /** Aborts when the main thread cancels the call. Made on first use. */
  readonly signal: AbortSignal
  /** Sends an event to the call's `onEvent`, at once and in order. Does nothing once the call has ended. */
  emit(event: unknown, transfer?: Transferable[]): void
  /** Receives what the main thread passes to `lease.send` while this call runs. */
  onInput?: (input: never) => void
}

/** What a method answers. `transfer` lists the buffers in `value` to move rather than copy. */
export interface Reply<Value = unknown> {
  value: Value
  transfer?: Transferable[]
  /** Gives the error to answer with if `value` cannot be cloned, for a method that can name the part at fault. */
  blame?: () => unknown
}

/** What the base of a worker offers to the runtimes loaded into it. */
export interface Host {
  readonly mode: WorkerMode
  /** In a `module` worker, what the module passed to `serve`. */
  readonly served?: Readonly<Record<string, unknown>>
  /** Turns `Code` back into a function, synchronously. Results are cached. Not for `module` workers. */
  compile(code: Code): AnyFunction
  /** Gives `MISSING_SCOPE` for an error that a name missing from `codes` caused, and any other error as it is. */
  explain(error: unknown, codes: readonly Code[], canBundle?: boolean): unknown
}

/** The default export of a runtime's module. It is called once for each worker. */
export type Runtime = (host: Host) => Record<string, (payload: never, task: Task) => Reply | Promise<Reply>>
