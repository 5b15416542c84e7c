/** Errors about what gives a promise in a worker, and a value in the plain code. */
import { OffloadError } from './offload-error'

/** The result of a page call, used without `await`. */
export function neededAtOnce(name: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `"${name}" runs on the page, so in a worker it gives a promise, but its result was used at once. Await it.`,
  )
}

/** The result of an offloaded action, used without `await` by another. */
export function siblingNotAwaited(name: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `"${name}" is offloaded, so it gives a promise, but its result was not awaited. Await it.`,
  )
}

/** A page call from code that cannot wait. */
export function pageCallInGetter(name: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `A getter calls "${name}", which runs on the page, and a getter cannot wait for that. Keep its result in the state.`,
  )
}

/** A write to an argument of a page call that is yet to be made. It is logged: a call that keeps it is not harmed. */
export function changedAfterPageCall(name: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `"${name}" runs later, on the page, and sees what the action has since changed in its arguments. Await it, or pass a copy.`,
  )
}
