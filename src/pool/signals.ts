/** The longest delay that `setTimeout` takes. A longer one would fire at once. */
const MAX_DELAY = 2 ** 31 - 1

const watched = new WeakMap<AbortSignal, Set<() => void>>()

function dispatch(this: AbortSignal): void {
  for (const listener of watched.get(this)!) listener()
}

/**
 * Calls `listener` when `signal` aborts, and returns a function that unsubscribes. Calls that share a signal
 * share one event listener, because adding one takes time in proportion to those already there.
 */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const listeners = watched.get(signal) ?? new Set()
  watched.set(signal, listeners)
  if (!listeners.size) signal.addEventListener('abort', dispatch)
  listeners.add(listener)
  return () => {
    listeners.delete(listener)
    if (!listeners.size) signal.removeEventListener('abort', dispatch)
  }
}

/** The handle of a timer. */
export type Timer = ReturnType<typeof setTimeout>

/** A `setTimeout` that takes `Infinity`, and does not keep Node alive. */
export function startTimer(callback: () => void, ms: number): Timer {
  const timer = setTimeout(callback, Math.min(ms, MAX_DELAY))
  timer.unref?.()
  return timer
}
