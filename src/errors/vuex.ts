/** Errors about what a Vuex action reaches for. The store and the action are added on the way to the caller. */
import { OffloadError } from './offload-error'

const ADD_ROOT = 'Add `root: true` to the `offload` options of this action.'

/** `rootState`, `rootGetters`, a root commit or dispatch, or the same through `this`. */
export function needsRoot(what: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `${what} needs the whole store, but only the action's module was sent to the worker. ${ADD_ROOT}`,
  )
}

/** A type that a module outside the action's own has, perhaps as one of several. */
export function inOtherModule(what: string, module: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `The module "${module}" has the ${what}, and was not sent to the worker. ${ADD_ROOT}`,
  )
}

/** A function of the store that a worker module lacks. */
export function notInWorkerModule(what: string, module: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `The worker module does not have the ${what} of "${module}". Pass that module to serve(). With the bundler plugin, give the action \`root: true\`, list the module in \`modules\` and write the type out where it is used.`,
  )
}

/** A member of the real store, such as `registerModule` or what a plugin has added. */
export function mainThreadMember(key: string): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `"this.${key}" exists only on the main thread. Use it in an action that \`offload\` names as 'main', and dispatch that.`,
  )
}

/** A module that has no state in the store. */
export function missingState(module: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `The state of the module "${module}" is missing. Include it in what replaceState() is given.`,
  )
}

/** An array, a Map or a class instance as the root state, or as a state that `pick` takes a part of. */
export function notPlainState(module: string): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    `The state of the module "${module}" is not a plain object, which the root state and \`pick\` need. Put it under a key of one.`,
  )
}

/** An offloaded action that was called as a function, with a context that is not its module's. */
export function notDispatched(): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    "An offloaded action was called with a context that is not its module's. Run it with dispatch().",
  )
}
