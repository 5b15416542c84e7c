import { OffloadError } from './offload-error'

/** A part of an argument, result or message that cannot cross. */
export function notCloneable(path: string, kind: string): OffloadError {
  return new OffloadError(
    'NOT_CLONEABLE',
    `${path} (${kind}) cannot cross threads. Send plain data, and pass a function as an argument of its own.`,
    { path },
  )
}

/** A generator given to `run`. */
export function needsStream(): OffloadError {
  return new OffloadError('INVALID_CALL', 'The function is a generator. Use stream().')
}

/** A function given to `stream` that returns nothing to iterate over. */
export function needsGenerator(): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    'stream: the function is not a generator. Use run() for one result.',
  )
}

/** A function that a module worker does not have. */
export function notServed(): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    "The pool's worker does not serve this function. Use a pool without the worker option.",
  )
}

/** An entry of `scripts` that failed to load, or threw. */
export function scriptFailed(url: string, cause: unknown): OffloadError {
  return new OffloadError(
    'WORKER_FAILED',
    `The script ${url} did not load (${cause}). It must be a classic script.`,
    { cause },
  )
}

/** A message for which no action is registered. */
export function unknownMessage(message: string, known: readonly string[]): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `No action is registered for "${message}". Register it, or use one of: ${known.join(', ') || '(none)'}.`,
  )
}

/** A fault of a worker that `connect` wraps. */
export function connectedWorkerFailed(why: string, cause?: unknown): OffloadError {
  return new OffloadError(
    'WORKER_FAILED',
    `The connected worker failed: ${why}. Check its URL and its code.`,
    {
      cause,
    },
  )
}

/** `trigger` after `terminate`. */
export function connectionClosed(): OffloadError {
  return new OffloadError('INVALID_CALL', 'trigger: the worker was terminated. Call connect() for a new one.')
}
