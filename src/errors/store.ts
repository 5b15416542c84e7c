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

/** A name in `offload` that is neither an action nor a getter. */
export function unknownMember(
  store: string,
  name: string,
  actions: string[],
  getters: string[],
): OffloadError {
  const { message } = unknownName(`offload: the store "${store}"`, 'action', name, actions)
  return new OffloadError(
    'INVALID_CALL',
    getters.length ? `${message} Its getters are: ${getters.join(', ')}.` : message,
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
    `"${name}" exists only on the page. Use it in an action that \`offload\` names as 'main', and await that.`,
  )
}

/** An assignment to a property of the store that is not state. */
export function notState(key: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `"${key}" is not part of the state, so a value assigned to it in a worker would be lost. Declare it in the state.`,
  )
}

/** A write from a timer, or from a promise that the action did not return. It is logged: no caller is left. */
export function lateWrite(action: string, deed: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `The action "${action}" ${deed} after it had ended, so that was dropped. Return or await the work that it starts.`,
  )
}

/** A use of a ref that a custom ref's setter would have changed by then. */
export function setterMissed(path: string): OffloadError {
  return new OffloadError(
    'NOT_CLONEABLE',
    `The action set a ref with code of its own, which stays on the page and changes ${path}, and then used that. Nothing was written. Set the ref last.`,
    { path },
  )
}

/** A read of a custom ref that would have given the plain action something else. */
export function customRefMisread(path: string): OffloadError {
  return new OffloadError(
    'NOT_CLONEABLE',
    `${path} is a ref with code of its own, which stays on the page. The action read it after a write that changes its value. Nothing was written. Read it before that write, or leave the read to an ordinary action.`,
    { path },
  )
}

/** A part of the library that loads on demand, and did not. */
export function partNotLoaded(cause: unknown): OffloadError {
  return new OffloadError(
    'WORKER_FAILED',
    `A part of pinia-offload did not load (${cause}). Check the connection. The next call tries again.`,
    { cause },
  )
}

/** An inline pool for a store that the bundler plugin has built with no sight of one. */
export function textLeftOut(): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    "This build cannot run the store inline, since the plugin saw no `inline` option. Set it in a script under the app's src folder.",
  )
}

/** A Vuex mutation in `offload`. */
export function isMutation(where: string, name: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `${where}: "${name}" is a mutation, and a mutation must stay synchronous. Offload an action that commits it: the mutation then runs in the worker.`,
  )
}

/** The same error with the call that it arose in. It is a copy, because calls can share one error. */
export function inCall(error: unknown, store: string, action: string): unknown {
  if (!(error instanceof OffloadError) || error.action) return error
  const placed = new OffloadError(error.code, `${store}.${action}: ${error.message}`, error)
  placed.stack = error.stack?.replace(error.message, () => placed.message)
  return Object.assign(placed, { store, action })
}

/** An assignment to a name outside the store that the page has no way to set. */
export function notAssignable(name: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `"${name}" cannot be assigned from a worker. Keep the value in a ref.`,
  )
}
