/** A pool as its user sees it. core/ implements these types. */
import type { PoolStats } from './control'

/** Options that can hold for many calls. */
export interface SharedOptions {
  /** Aborting rejects the call with an `AbortError`, and stops the work. */
  signal?: AbortSignal
  /**
   * Milliseconds, from when the function starts to run, after which the call rejects with a `TimeoutError`.
   * @default no limit
   */
  timeout?: number
  /** Classic scripts to load before the function runs. Each is loaded once for each worker. */
  scripts?: readonly (string | URL)[]
  /** Receives what the function passes to `postMessage` while the call runs. If it throws, the call rejects. */
  onMessage?(message: unknown): void
  /**
   * The pool to run on.
   * @default the default pool
   */
  pool?: Pool
}

/** The options of `run` and `stream`. */
export interface RunOptions extends SharedOptions {
  /** Buffers (or views of them) among the arguments to move rather than copy. They are empty afterwards. */
  transfer?: readonly (Transferable | ArrayBufferView)[]
}

/** The type of `run`. */
export interface Run {
  <Result>(fn: () => Result, args?: undefined, options?: RunOptions): Promise<Awaited<Result>>
  <Args extends unknown[], Result>(
    fn: (...args: Args) => Result,
    args: readonly [...Args],
    options?: RunOptions,
  ): Promise<Awaited<Result>>
}

/** What a function given to `stream` returns. */
export type Values<Value> = Iterable<Value> | AsyncIterable<Value>

/** The type of `stream`. */
export interface Stream {
  <Value>(
    fn: () => Values<Value>,
    args?: undefined,
    options?: RunOptions,
  ): AsyncIterableIterator<Awaited<Value>>
  <Args extends unknown[], Value>(
    fn: (...args: Args) => Values<Value>,
    args: readonly [...Args],
    options?: RunOptions,
  ): AsyncIterableIterator<Awaited<Value>>
}

/** A function, and the message that runs it. */
export interface Action {
  message: string
  func: (...args: never[]) => unknown
}

/** The function of a message. A message that is registered later has one that takes and gives `unknown`. */
type FuncOf<Known extends Action, Message> = [Extract<Known, { message: Message }>] extends [never]
  ? (...args: unknown[]) => unknown
  : string extends Message
    ? (...args: unknown[]) => unknown
    : Extract<Known, { message: Message }>['func']

type ArgsOf<Func> = Func extends (...args: infer Args) => unknown
  ? [] extends Args
    ? [args?: Readonly<Args>]
    : [args: Readonly<Args>]
  : never

type ResultOf<Func> = Func extends (...args: never[]) => infer Result ? Awaited<Result> : never

/** Any string, with the known messages offered for completion. */
type MessageOf<Known extends Action> = Known['message'] | (string & {})

type Request<Known extends Action> =
  MessageOf<Known> | { message: MessageOf<Known>; args?: readonly unknown[] }

/** What `create` returns. */
export interface ActionWorker<Known extends Action = Action> {
  /** The registered actions. It is the array that `create` was given. */
  readonly actions: Action[]
  /** Runs the action of a message. If `create` was given several, the last one runs. */
  postMessage<Message extends MessageOf<Known>>(
    message: Message,
    ...args: ArgsOf<FuncOf<Known, Message>>
  ): Promise<ResultOf<FuncOf<Known, Message>>>
  /** Runs every action in parallel, with no arguments or with one argument list each, and keeps their order. */
  postAll(args?: readonly (readonly unknown[])[]): Promise<ResultOf<Known['func']>[]>
  /** Runs the actions of a list of messages, or of `{ message, args }`, in parallel, and keeps their order. */
  postAll<const Requests extends readonly Request<Known>[]>(
    requests: Requests,
  ): Promise<{
    -readonly [Index in keyof Requests]: ResultOf<
      FuncOf<Known, Requests[Index] extends { message: infer Message } ? Message : Requests[Index]>
    >
  }>
  /** Adds actions, and returns the new count. A message that is taken keeps its action, with a warning. */
  register(actions: Action | readonly Action[]): number
  /** Removes actions, and returns the new count. An unknown message gives a warning. */
  unregister(messages: string | readonly string[]): number
  /** Rejects this object's unfinished calls with an `AbortError`, and stops them. Later calls work. */
  terminate(): void
}

/** The type of `create`. */
export type Create = <const Actions extends readonly Action[] = Action[]>(
  actions?: Actions,
  options?: SharedOptions,
) => ActionWorker<Actions[number]>

/** A group of workers with one queue. */
export interface Pool {
  /** `run`, on this pool. */
  readonly run: Run
  /** `stream`, on this pool. */
  readonly stream: Stream
  /** `create`, on this pool. */
  readonly create: Create
  /** The pool's load now. */
  stats(): PoolStats
  /** Rejects every call with an `AbortError` and ends every worker. Later calls start new ones. */
  terminate(): void
}
