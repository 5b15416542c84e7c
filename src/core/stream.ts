import drain from '../worker/run/stream.ts?embed'
import { execute } from './execute'
import { createJob, isolate, type Job } from './job'
import type { RunOptions, Stream } from './types'

interface Step {
  value: unknown
  more(): void
}

async function* pull(job: Job, stop: AbortSignal): AsyncGenerator<unknown, void> {
  let deliver: (step: Step | undefined) => void
  let failure: { error: unknown } | undefined
  let done = false
  // Not a race against the call's promise, which would keep every value alive until the stream ends.
  const nextStep = (): Promise<Step | undefined> => new Promise((resolve) => (deliver = resolve))

  let coming = nextStep()
  execute(job, stop, (value, more) => deliver({ value, more }))
    .catch((error) => (failure = { error }))
    .then(() => {
      done = true
      deliver(undefined)
    })

  for (let step; (step = await coming);) {
    yield step.value
    if (done) break
    coming = nextStep()
    step.more()
  }
  if (failure && !stop.aborted) throw failure.error
}

/**
 * Runs a generator in a pooled worker. It starts when the loop does, makes each value only when the loop asks
 * for it, and stops when the loop is left.
 *
 * @example
 * for await (const n of stream(function* (to) { for (let i = 0; i < to; i++) yield i }, [3])) console.log(n)
 */
export const stream: Stream = (fn: unknown, args?: unknown, options?: RunOptions) => {
  const job = { ...createJob('stream', fn, args, options), drain }
  isolate(job)
  const stop = new AbortController()
  const values = pull(job, stop.signal)
  const iterator: AsyncIterableIterator<never> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => values.next() as Promise<IteratorResult<never>>,
    return() {
      // First, because a generator's own `return` would wait behind a `next` that may never end.
      stop.abort()
      return values.return() as Promise<IteratorResult<never>>
    },
  }
  return iterator
}
