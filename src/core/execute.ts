import { bundledOf } from '../bundled'
import { findUncloneable } from '../cloneable'
import { notServed } from '../errors/core'
import type { OffloadError } from '../errors/offload-error'
import { signalError, timeoutError } from '../errors/pool'
import { onAbort, schedulerOf, sourceOf, startTimer } from '../pool'
import type { Lease, RuntimeSource, Thread, Timer } from '../pool'
import type { AnyFunction, Code, RunEvent, RunPayload } from '../protocol'
import source from '../worker/run.ts?embed'
import { isolate, type Job } from './job'

const RUNTIME: RuntimeSource = { name: 'run', source }

function payloadFor({ fn, args, helpers, scripts, transfer, options }: Job, thread: Thread): RunPayload {
  const key = bundledOf(fn)?.key
  if (thread.mode === 'module' && key === undefined) throw notServed(fn.name)
  // Inline, the global `postMessage` is the page's. Only a copy of the function can be given another.
  const codeOf = (given: AnyFunction): Code =>
    options.onMessage && /(^|[^.])\bpostMessage\b/.test(String(given)) ? sourceOf(given) : thread.code(given)
  return {
    code: thread.mode === 'module' ? key! : codeOf(fn),
    args,
    helpers: helpers.map(([index, helper]) => [index, codeOf(helper)]),
    scripts,
    // A function that keeps its surroundings may return a buffer of theirs, which moving would empty.
    move: thread.mode === 'source' || !!transfer,
  }
}

/**
 * Takes a job through its life: queue, run, and cancel or time out.
 *
 * @param stop Cancels the job, as its own `signal` does.
 * @param onYield Makes it a stream. Gets each value, and a function that asks for the next.
 */
export function execute<Result>(
  job: Job,
  stop?: AbortSignal,
  onYield?: (value: unknown, more: () => void) => void,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const { timeout, onMessage, pool } = job.options
    const scheduler = schedulerOf(pool)
    const signals = [job.options.signal, stop].filter((signal) => !!signal)
    for (const signal of signals) if (signal.aborted) throw signalError(signal)

    // A controller is made only when no given signal can stand for every way of stopping.
    const controller = timeout !== undefined || onMessage || signals[1] ? new AbortController() : undefined
    const signal: AbortSignal | undefined = controller?.signal ?? signals[0]
    const request = { signal, worker: bundledOf(job.fn)?.worker }
    function cancel(reason: unknown): void {
      reject(reason)
      controller?.abort()
    }

    async function runOn(lease: Lease): Promise<Result> {
      let timer: Timer | undefined
      function onEvent(event: RunEvent): void {
        if (signal?.aborted) return
        try {
          if ('message' in event) onMessage?.(event.message)
          else onYield!(event.yielded, () => signal?.aborted || lease.send(0))
        } catch (error) {
          cancel(error)
        }
      }
      try {
        signal?.throwIfAborted()
        const payload = payloadFor(job, lease.thread)
        if (timeout !== undefined) timer = startTimer(() => cancel(timeoutError(timeout)), timeout)
        const options = { transfer: job.transfer, signal, onEvent }
        return await lease.call(RUNTIME, onYield ? 'stream' : 'run', payload, options)
      } catch (error) {
        const unnamed = (error as OffloadError)?.code === 'NOT_CLONEABLE' && !(error as OffloadError).path
        throw (unnamed && findUncloneable(job.args, 'args')) || error
      } finally {
        clearTimeout(timer)
        lease.release()
      }
    }

    const lease = scheduler.tryAcquire(request)
    if (!lease) isolate(job)
    const unwatch = signals.map((given) => onAbort(given, () => cancel(signalError(given))))
    const outcome = lease ? runOn(lease) : scheduler.acquire(request).then(runOn)
    outcome.then(resolve, reject).then(() => unwatch.forEach((off) => off()))
  })
}
