import { listen, nodeModule } from '../protocol/channel'
import { findUncloneable } from '../protocol/cloneable'
import { connectedWorkerFailed, connectionClosed } from '../errors/core'
import { cannotPost, invalidValue } from '../errors/pool'
import { onFault } from '../pool'
import type { Endpoint } from '../protocol/messages'
import type { Connection, WorkerLike } from './types'
import { unwrap } from './unwrap'

function open(target: unknown): WorkerLike {
  if (typeof target === 'string' || target instanceof URL) {
    try {
      const Class = globalThis.Worker ?? nodeModule<{ Worker: typeof Worker }>('worker_threads')?.Worker
      return new Class(target)
    } catch (error) {
      throw connectedWorkerFailed(String(error), error)
    }
  }
  const worker = target as WorkerLike | undefined
  if (typeof worker?.postMessage === 'function' && typeof worker.terminate === 'function') return worker
  throw invalidValue('connect', 'the argument', 'a URL or a Worker', target)
}

/**
 * Wraps a worker file of your own that receives `{ eventName, data }` and posts `{ event, data }`. A URL is
 * started as a classic worker; for a module worker, pass the `Worker`. It is not part of any pool.
 */
export function connect(url: string | URL): Connection<Worker>
export function connect<Target extends WorkerLike>(worker: Target): Connection<Target>
export function connect(target: unknown): Connection<WorkerLike> {
  const worker = open(target)
  const endpoint = worker as Endpoint
  const subscriptions = new Set<{ name: string; callback: (data: never) => void }>()
  let terminated = false
  let exited = false

  function dispatch(name: unknown, data: unknown): boolean {
    const matching = [...subscriptions].filter((subscription) => subscription.name === name)
    for (const subscription of matching) {
      try {
        if (subscriptions.has(subscription)) subscription.callback(data as never)
      } catch (error) {
        // As with DOM events: it is reported, and the other callbacks still run.
        queueMicrotask(() => {
          throw error
        })
      }
    }
    return matching.length > 0
  }

  listen<{ event?: unknown; data?: unknown } | null>(endpoint, (message) =>
    dispatch(message?.event, message?.data),
  )
  onFault(endpoint, (why, cause) => {
    if (terminated || exited) return
    // Node follows an error with an exit, which is the same fault. A Web Worker lives on.
    exited = !!endpoint.on
    const heard = dispatch('error', connectedWorkerFailed(why, cause))
    if (!heard && cause) console.error(cause)
    return heard
  })

  return {
    trigger(eventName, data) {
      if (typeof eventName !== 'string') throw invalidValue('trigger', 'the name', 'a string', eventName)
      if (terminated) throw connectionClosed()
      const message = unwrap({ eventName, data })
      try {
        worker.postMessage(message)
      } catch (error) {
        throw findUncloneable(message.data, 'data') ?? cannotPost(error)
      }
    },
    on(name: string, callback: (data: never) => void) {
      if (typeof name !== 'string') throw invalidValue('on', 'the name', 'a string', name)
      if (typeof callback !== 'function') throw invalidValue('on', 'the callback', 'a function', callback)
      const subscription = { name, callback }
      subscriptions.add(subscription)
      return () => void subscriptions.delete(subscription)
    },
    getWorker: () => worker,
    terminate() {
      terminated = true
      subscriptions.clear()
      worker.terminate()
    },
  }
}
