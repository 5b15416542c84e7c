import { createScheduler, terminate, type Lease, type Thread } from '../pool'
import { provideBase } from '../pool/base-text'
import type { HttpOptions } from './types'

/** A worker that carries requests. They share one lease, which ends with the last of them. */
interface Carrier {
  lease: Promise<Lease>
  requests: number
}

/**
 * A client's workers. Waiting for the network needs no thread, so requests share them. A transform gets one
 * to itself: the only way to stop it is to end its worker, which must not take other requests with it.
 */
export interface Workers {
  /** Runs `work` on a worker that other requests may be using too. */
  shared<Value>(work: (lease: Lease) => Promise<Value>): Promise<Value>
  /** Runs `work` on a worker that has nothing else to do: `preferred`, if that one is free. */
  alone<Value>(signal: AbortSignal, preferred: Thread, work: (lease: Lease) => Promise<Value>): Promise<Value>
  terminate(): void
}

/** Makes a pool for one client. It starts no worker yet. */
export function createWorkers(count: number, balance: HttpOptions['balance']): Workers {
  // One worker never carries requests, or long polls could keep every transform waiting.
  const maxCarriers = Math.max(1, count - 1)
  provideBase()
  const scheduler = createScheduler({ size: maxCarriers + 1, balance: count > 1 ? balance : 'least-busy' })
  /** In the order in which they last took a request. */
  const carriers = new Set<Carrier>()

  function pick(): Carrier {
    if (carriers.size < maxCarriers) return { lease: scheduler.acquire(), requests: 0 }
    const all = [...carriers]
    return balance === 'round-robin' ? all[0] : all.reduce((a, b) => (b.requests < a.requests ? b : a))
  }

  return {
    async shared(work) {
      const carrier = pick()
      let lease: Lease | undefined
      carriers.delete(carrier)
      carriers.add(carrier)
      carrier.requests++
      try {
        lease = await carrier.lease
        return await work(lease)
      } finally {
        if (!--carrier.requests) lease?.release()
        if (!carrier.requests || !lease?.thread.alive) carriers.delete(carrier)
      }
    },

    async alone(signal, preferred, work) {
      const lease = await scheduler.acquire({ signal, prefer: (thread) => thread === preferred })
      try {
        return await work(lease)
      } finally {
        lease.release()
      }
    },

    terminate() {
      carriers.clear()
      terminate(scheduler)
    },
  }
}
