/** Errors about the data of a store. The store and the action are added to each on its way to the caller. */
import { OffloadError } from './offload-error'
import { isMinified } from './values'

const POLICY = 'Nothing was written. Call again, or set the `conflict` option to "retry", "worker" or "main".'

function conflict(path: string, message: string): OffloadError {
  return new OffloadError('CONFLICT', message, { path })
}

/** Both threads wrote one field, or reordered one list. */
export function writtenByBoth(path: string): OffloadError {
  return conflict(path, `${path} was changed by the action and, while it ran, on the page. ${POLICY}`)
}

/** The action removed or replaced an object that the page edited. */
export function droppedEdit(path: string): OffloadError {
  return conflict(path, `${path} was edited on the page while the action removed or replaced it. ${POLICY}`)
}

/** The action changed an object that can no longer be written to. */
export function lockedMeanwhile(path: string): OffloadError {
  return conflict(
    path,
    `${path} was frozen, sealed or transferred on the page while the action changed it. Nothing was written. Call again.`,
  )
}

/** The action used a placeholder. */
export function placeholderUsed(path: string, what: string): OffloadError {
  return new OffloadError(
    'NOT_CLONEABLE',
    `${path} (${what}) stays on the page, and the worker has a placeholder that it can only keep or move. Use it in an action that \`offload\` names as 'main'.`,
    { path },
  )
}

/** An argument, a result or a new state value that cannot cross. */
export function cannotCross(path: string, what: string): OffloadError {
  return new OffloadError(
    'NOT_CLONEABLE',
    `${path} (${what}) cannot cross threads. Use plain data in its place.`,
    { path },
  )
}

/** The action made an instance of a class that the page cannot rebuild. */
export function unknownClass(path: string, name: string): OffloadError {
  return new OffloadError(
    'NOT_CLONEABLE',
    `${path} is a new ${isMinified(name) ? 'class instance' : name}, which the page cannot rebuild. Use plain data, or a class without #private fields that is in \`classes\` on both threads.`,
    { path },
  )
}

/** The action used a method or accessor of a class that the worker does not have. */
export function missingMethod(className: string, member: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `${isMinified(className) ? `The class member "${member}"` : `${className}.${member}`} does not exist in the worker, which has only the instance's own fields. Use the fields, use it in an action that \`offload\` names as 'main', or list the class in \`classes\` on both threads.`,
  )
}

/** More objects than a store may have. */
export function tooManyObjects(limit: number): OffloadError {
  return new OffloadError(
    'LIMIT',
    `The state has more than ${limit} objects. Send less of it with \`pick\`, or keep numbers in typed arrays.`,
  )
}

/** An array that is too long to read. */
export function arrayTooLong(length: number, limit: number): OffloadError {
  return new OffloadError(
    'LIMIT',
    `An array has length ${length}; the most is ${limit}. Use a Map for sparse data, or a typed array for numbers.`,
  )
}
