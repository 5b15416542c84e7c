import { nodeModule } from '../protocol/channel'
import type { AnyFunction, Endpoint, InlineOptions } from '../protocol/messages'
import { base } from './base'
import type { WorkerFactory } from './types'

/** What a worker is made from: a module, the calling thread, or (`undefined`) the embedded base. */
export type WorkerKind = WorkerFactory | 'inline' | undefined

/** A Web Worker, a Node worker or, inline, a port. */
export interface RawWorker extends Endpoint {
  terminate?(): unknown
  close?(): void
  ref?(): void
  unref?(): void
}

type Threads = typeof import('node:worker_threads')

// Held weakly, because a caller may make a new closure for each call. It keeps the function while the call runs.
const handles = new WeakMap<AnyFunction, number>()
const functions = new Map<number, WeakRef<AnyFunction>>()
let forgotten: FinalizationRegistry<number> | undefined
let lastHandle = 0
let baseUrl: string | undefined

/** The number by which inline workers know `fn`. */
export function handleOf(fn: AnyFunction): number {
  if (!handles.has(fn)) {
    handles.set(fn, ++lastHandle)
    functions.set(lastHandle, new WeakRef(fn))
    forgotten ??= new FinalizationRegistry((handle) => functions.delete(handle))
    forgotten.register(fn, lastHandle)
  }
  return handles.get(fn)!
}

/** Starts a worker. Throws if the platform or the factory does. */
export function spawn(kind: WorkerKind): RawWorker {
  const threads = nodeModule<Threads>('worker_threads')
  if (kind === 'inline') {
    // Node's own channel, because a test environment may have replaced the global one.
    const { port1, port2 } = new (threads ?? globalThis).MessageChannel() as Record<
      'port1' | 'port2',
      RawWorker
    >
    const start: (options: InlineOptions) => void = (0, eval)(base.text)
    start({ mode: kind, port: port2, lookUp: (handle) => functions.get(handle)!.deref()! })
    port2.unref?.()
    return port1
  }
  if (kind) return kind() as RawWorker
  // An Electron window has both kinds of worker, and only the web's works there.
  if (threads && !(globalThis.Worker && process.versions.electron)) {
    return new threads.Worker(`${base.text}()`, { eval: true }) as unknown as RawWorker
  }
  baseUrl ??= URL.createObjectURL(new Blob([`${base.text}()`], { type: 'text/javascript' }))
  return new Worker(baseUrl, { name: 'pinia-offload' }) as RawWorker
}
