import { checkOutsideNames } from '../devtools/checks/outside-names'
import { bundledOf } from '../protocol/bundled'
import { findUncloneable } from '../protocol/cloneable'
import type { OffloadError } from '../errors/offload-error'
import { signalError, timeoutError } from '../errors/pool'
import { onAbort, schedulerOf, sourceOf, startTimer } from '../pool'
import { provideBase } from '../pool/base-text'
import type { Lease, RuntimeSource, Thread, Timer } from '../pool'
import type { AnyFunction, Code, RunEvent, RunPayload } from '../protocol/messages'
import source from '../worker/run/call.ts?embed'
import { isolate, type Job } from './job'

const RUNTIME: RuntimeSource = { name: 'run', source }

function codeOf(fn: AnyFunction, thread: Thread): Code {
  // Inline, the global `postMessage` is the page's. Only a copy of the function can be given another.
  return thread.mode === 'inline' && /(?<!\.)\bpostMessage\b/.test(String(fn))
    ? sourceOf(fn)
    : thread.code(fn)
}

function payloadFor({ fn, args, helpers, scripts, drain, transfer }: Job, thread: Thread): RunPayload {
  // Scripts bring globals that the page knows nothing of.
  if (process.env.NODE_ENV !== 'production' && thread.mode === 'source' && !scripts)
    for (const each of [fn, ...helpers.map(([, helper]) => helper)]) checkOutsideNames(each)
  return [
    thread.mode === 'module' ? (bundledOf(fn)?.key ?? '') : codeOf(fn, thread),
    args,
    helpers.map(([index, helper]) => [index, codeOf(helper, thread)]),
    // A function that keeps its surroundings may return a buffer of theirs, which moving would empty.
    thread.mode === 'source' || !!transfer,
    scripts,
    drain,
  ]
}

/**
 * Takes a job through its life: queue, run, and cancel or time out.
 *
 * @param stop Cancels the job, as its own `signal` does.
 * @param onYield For a stream: gets each value, and a function that asks for the next.
 */
export function execute<Result>(
  job: Job,
  stop?: AbortSignal,
  onYield?: (value: unknown, more: () => void) => void,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const { timeout, onMessage, pool } = job.options
    provideBase()
    const scheduler = schedulerOf(pool)
    const signals = [job.options.signal, stop].filter((signal) => !!signal)
    for (const signal of signals) if (signal.aborted) throw signalError(signal)

    // Making and watching a signal is a tenth of a trivial call, so one that nothing can stop has none.
    const controller = (signals[0] ?? timeout ?? onMessage) === undefined ? undefined : new AbortController()
    const signal = controller?.signal
    const request = { signal, worker: bundledOf(job.fn)?.worker }
    function cancel(reason: unknown): void {
      reject(reason)
      controller?.abort()
    }

    async function runOn(lease: Lease): Promise<Result> {
      let timer: Timer | undefined
      let unheard: unknown
      function onEvent(event: RunEvent): void {
        if (signal?.aborted) return
        try {
          if ('yielded' in event) onYield!(event.yielded, () => signal?.aborted || lease.send(0))
          else if (onMessage) onMessage(event.message)
          else unheard ??= event.message
        } catch (error) {
          cancel(error)
        }
      }
      try {
        signal?.throwIfAborted()
        const payload = payloadFor(job, lease.thread)
        if (timeout !== undefined) timer = startTimer(() => cancel(timeoutError(timeout)), timeout)
        const result = await lease.call(RUNTIME, 'run', payload, { transfer: job.transfer, signal, onEvent })
        // Code written for simple-web-worker may post its result rather than return it.
        return (result === undefined ? unheard : result) as Result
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
