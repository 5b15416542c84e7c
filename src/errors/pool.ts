import { OffloadError } from './offload-error'
import { tagOf } from './values'

function named(name: string, message: string, options?: ErrorOptions): Error {
  return Object.assign(new Error(message, options), { name })
}

/** What a cancelled call rejects with. `why` is the message. */
export function abortError(why: string, options?: ErrorOptions): Error {
  return named('AbortError', why, options)
}

/** What the calls of a pool reject with on `terminate()`. */
export function poolTerminated(): Error {
  return abortError('The pool was terminated.')
}

/** What a call rejects with when it has run past its `timeout`. */
export function timeoutError(ms: number): Error {
  return named('TimeoutError', `The call ran past its timeout of ${ms} ms.`)
}

/** The error for an aborted signal. A reason that is not an abort or a timeout becomes the `cause` of one. */
export function signalError({ reason }: AbortSignal): Error {
  return /^(Abort|Timeout)Error$/.test(reason?.name)
    ? reason
    : abortError('The call was cancelled.', { cause: reason })
}

/** A wrong argument or option value. */
export function invalidValue(where: string, what: string, expected: string, value: unknown): OffloadError {
  const shown =
    typeof value === 'string'
      ? `"${value.slice(0, 40)}"`
      : Object(value) === value
        ? `of type ${tagOf(value)}`
        : String(value)
  return new OffloadError('INVALID_CALL', `${where}: ${what} must be ${expected}, but is ${shown}.`)
}

/** Something else in the place of the function, most often what calling it returned. */
export function notAFunction(where: string, value: unknown): OffloadError {
  return invalidValue(where, 'the first argument', 'a function (pass fn, not fn())', value)
}

/** An option that does not exist. */
export function unknownOption(where: string, key: string, known: readonly string[]): OffloadError {
  return new OffloadError('INVALID_CALL', `${where}: unknown option "${key}". Use ${known.join(', ')}.`)
}

/** A function that has no source text to send. */
export function noSource(name: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `"${name}" is a bound or native function, with no text for the worker. Pass it unbound, or wrap a native one.`,
  )
}

/** More calls wait than `maxQueue` allows. */
export function queueFull(maxQueue: number): OffloadError {
  return new OffloadError(
    'LIMIT',
    `${maxQueue} calls already wait for a worker. Await some, or raise maxQueue.`,
  )
}

/** A worker that ended before its handshake. */
export function startFailed(why: string, cause?: unknown): OffloadError {
  return new OffloadError(
    'WORKER_FAILED',
    `The worker could not start: ${why}. Check that its file loads and calls serve(), and that the Content-Security-Policy allows blob: in worker-src and script-src.`,
    { cause },
  )
}

/** A worker that ended after its handshake. */
export function workerDied(why: string, cause?: unknown): OffloadError {
  return new OffloadError('WORKER_FAILED', `The worker stopped: ${why}. The next call gets a new one.`, {
    cause,
  })
}

/** A message that the platform refused to clone. */
export function cannotPost(cause: unknown): OffloadError {
  return new OffloadError(
    'NOT_CLONEABLE',
    `A value cannot cross threads. Send plain data. ${(cause as Error).message}`,
    { cause },
  )
}

/**
 * Code that uses a name which exists only where the code was written.
 * @param canBundle Whether the plugin compiles code of this sort, and has not. It cannot bring the page's globals.
 */
export function missingScope(name: string, cause?: unknown, canBundle?: boolean): OffloadError {
  const plugin = canBundle && !/^(window|document|location|localStorage)$/.test(name)
  return new OffloadError(
    'MISSING_SCOPE',
    `"${name}" does not exist in the worker, which gets only the function's own text. Pass it as an argument, or ${plugin ? 'use the bundler plugin (pinia-offload/vite or /webpack)' : 'define it inside the function'}.`,
    { cause },
  )
}
