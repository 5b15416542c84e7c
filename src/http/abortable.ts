import { signalError } from '../errors/pool'
import { onAbort } from '../pool'

/**
 * Settles as `work` does, but rejects at once when one of `stops` aborts or `work` calls `fail`. Either also
 * aborts the signal that `work` is given, and `work` then winds down unobserved.
 */
export function abortable<Value>(
  stops: (AbortSignal | undefined)[],
  work: (signal: AbortSignal, fail: (reason: unknown) => void) => PromiseLike<Value>,
): Promise<Value> {
  const controller = new AbortController()
  const unwatchers: (() => void)[] = []
  return new Promise<Value>((resolve, reject) => {
    const fail = (reason: unknown): void => {
      reject(reason)
      controller.abort()
    }
    for (const stop of stops) {
      if (stop?.aborted) fail(signalError(stop))
      else if (stop) unwatchers.push(onAbort(stop, () => fail(signalError(stop))))
    }
    work(controller.signal, fail).then(resolve, reject)
  }).finally(() => unwatchers.forEach((unwatch) => unwatch()))
}
