import { getCurrentScope, onScopeDispose, shallowRef, type Ref } from 'vue'
import type { SharedOptions } from '../core'
import { checkShared } from '../core/job'
import { runUntil } from '../core/run'
import { abortError, notAFunction } from '../errors/pool'

/** What `useWorker` returns. */
export interface UseWorkerReturn<Args extends unknown[], Result> {
  /** Runs the function. Its promise may be ignored, because a failure also lands in `error`. */
  run(...args: Args): Promise<Result>
  /** The latest result. An older call that ends late never replaces it. */
  data: Readonly<Ref<Result | undefined>>
  /** What the latest call failed with. A new call clears it, and cancelling does not set it. */
  error: Readonly<Ref<unknown>>
  /** Whether any call is unfinished. */
  pending: Readonly<Ref<boolean>>
  /** Rejects the unfinished calls with an `AbortError`, and stops them. */
  cancel(): void
}

/**
 * Wraps a function that runs in a pooled worker in reactive state. Its calls are cancelled when the component
 * unmounts, or the effect scope ends.
 */
export function useWorker<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  options?: SharedOptions,
): UseWorkerReturn<Args, Awaited<Result>> {
  if (typeof fn !== 'function') throw notAFunction('useWorker', fn)
  checkShared('useWorker', options)
  const data = shallowRef<Awaited<Result>>()
  const error = shallowRef<unknown>()
  const pending = shallowRef(false)
  let stop = new AbortController()
  let disposed = false
  let unfinished = 0
  let latest = 0
  let shown = 0

  function run(...args: Args): Promise<Awaited<Result>> {
    const call = ++latest
    const { signal } = stop
    const result = runUntil<Awaited<Result>>(signal, fn, args, options)
    const finish = (record: () => void): void => {
      if (!signal.aborted) record()
      pending.value = --unfinished > 0
    }
    unfinished++
    pending.value = true
    error.value = undefined
    result.then(
      (value) =>
        finish(() => {
          if (call < shown) return
          shown = call
          data.value = value
        }),
      (reason) =>
        finish(() => {
          if (call === latest && !options?.signal?.aborted) error.value = reason
        }),
    )
    return result
  }

  function cancel(): void {
    const running = stop
    // After disposal the aborted signal stays, so that a late call starts no work.
    if (!disposed) stop = new AbortController()
    running.abort(abortError('The call was cancelled.'))
  }

  if (getCurrentScope()) {
    onScopeDispose(() => {
      disposed = true
      cancel()
    })
  }
  return { run, data, error, pending, cancel }
}
