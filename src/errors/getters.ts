/** Errors about offloaded getters. */
import { OffloadError } from './offload-error'

/** A getter that changes the state each time it runs. */
export function keepsWriting(): OffloadError {
  return new OffloadError(
    'INVALID_CALL',
    'The getter changes the state each time it runs. Have it work on a copy, as `toSorted` and `toReversed` do.',
  )
}

/** A getter that threw in the worker, and not on the page. */
export function throwsOnlyInWorker(cause: unknown): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    `The getter works on the page, but in a worker it throws "${cause}". Keep what it needs of the page in the state.`,
    { cause },
  )
}

/** A setup store's computed, whose refs the worker cannot reach by its text. */
export function needsPlugin(): OffloadError {
  return new OffloadError(
    'MISSING_SCOPE',
    'A computed of a setup store can be offloaded only with the bundler plugin. Add pinia-offload/vite, /webpack or /nuxt.',
  )
}
