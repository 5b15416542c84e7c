/** Errors about the definition of a store, and about what its actions reach for. */
import { OffloadError } from './offload-error'

/** A name that is not an action, or not a state key. */
export function unknownName(
  where: string,
  what: string,
  name: string,
  known: readonly string[],
): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `${where} has no ${what} "${name}". It has: ${known.join(', ') || 'none'}.`,
  )
}

/** A state key that `pick` left out. */
export function notPicked(key: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `The state key "${key}" was not sent to the worker. Add it to \`pick\`.`,
    { path: key },
  )
}

/** A property of the store that the worker's stand-in lacks. */
export function notInWorker(name: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `"${name}" exists only on the main thread. Use it in an ordinary action that calls this one, or use the bundler plugin (pinia-offload/vite or /webpack) if it is a getter of a setup store.`,
  )
}

/** An assignment to a property of the store that is not state. */
export function notState(key: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `"${key}" is not part of the state, so a value assigned to it in a worker would be lost. Declare it in the state.`,
  )
}

/** The same error with the call that it arose in. It is a copy, because calls can share one error. */
export function inCall(error: unknown, store: string, action: string): unknown {
  if (!(error instanceof OffloadError) || error.action) return error
  const placed = new OffloadError(error.code, `${store}.${action}: ${error.message}`, error)
  placed.stack = error.stack?.replace(error.message, () => placed.message)
  return Object.assign(placed, { store, action })
}
