import { tooManyRequests } from '../errors/http'
import { onAbort } from '../pool'
import { createQueue } from '../pool/queue'

/** The same bound as a pool's default `maxQueue`. */
const MAX_WAITING = 100_000

/** Runs `work` when it has a slot. Aborting `signal` withdraws it from the queue. */
export type WithSlot = <Value>(signal: AbortSignal, work: () => Promise<Value>) => Promise<Value>

/** Lets `size` requests be in flight, and the rest wait first in, first out. */
export function createSlots(size: number): WithSlot {
  const queue = createQueue<() => void>()
  let taken = 0
  let waiting = 0

  function wait(signal: AbortSignal): Promise<void> {
    if (waiting >= MAX_WAITING) throw tooManyRequests(MAX_WAITING)
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        waiting--
        withdraw()
        unwatch()
        if (signal.aborted) reject(signal.reason)
        else resolve()
      }
      const withdraw = queue.push(leave)
      const unwatch = onAbort(signal, leave)
      waiting++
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
      const next = queue.peek()
      if (next) next()
      else taken--
    }
  }
}
