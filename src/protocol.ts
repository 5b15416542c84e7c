/**
 * The messages between threads.
 *
 * A worker starts with a small base that speaks Comlink. Everything else is a *runtime*: a named set of
 * methods (`store`, `http`, ...) that is loaded into a worker when a call first needs it, so that an app
 * ships only the runtimes it imports.
 */

/** Any function of the user's. */
export type AnyFunction = (this: never, ...args: never[]) => unknown

/** A function on its way to a worker: its source text, or for an inline worker a handle to the function. */
export type Code = string | number

/**
 * How a worker gets the user's code: as text (`source`), from its own module through `serve` (`module`), or
 * by reference, because it runs on the calling thread (`inline`).
 */
export type WorkerMode = 'source' | 'module' | 'inline'

/** A thrown value in a form that survives structured cloning. See errors/wire.ts. */
export type WireError = { value: unknown }
