import { tooManyRequests } from './errors'
import { onAbort } from '../pool'

/** The same bound as a pool's default `maxQueue`. */
const MAX_WAITING = 100_000

/** Runs `work` when it has a slot. Aborting `signal` withdraws it from the queue. */
export type WithSlot = <Value>(signal: AbortSignal, work: () => Promise<Value>) => Promise<Value>

/** Lets `size` requests be in flight, and the rest wait first in, first out. */
export function createSlots(size: number): WithSlot {
  const queue = new Set<() => void>()
  // One iterator for good, as in the pool's scheduler.
  const oldest = queue.values()
  let taken = 0

  function wait(signal: AbortSignal): Promise<void> {
    if (queue.size >= MAX_WAITING) throw tooManyRequests(MAX_WAITING)
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        queue.delete(leave)
        unwatch()
        if (signal.aborted) reject(signal.reason)
        else resolve()
      }
      const unwatch = onAbort(signal, leave)
      queue.add(leave)
    })
  }

  return async (signal, work) => {
    signal.throwIfAborted()
    if (taken < size) taken++
    else await wait(signal)
    try {
      signal.throwIfAborted()
      return await work()
    } finally {
      // The slot passes straight on, so that a new request cannot take it first.
      if (queue.size) oldest.next().value!()
      else taken--
    }
  }
}
