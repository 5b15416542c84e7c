import { releaseProxy, transfer, wrap } from 'comlink'
import { listen } from '../protocol/channel'
import { cannotPost, startFailed, workerDied } from '../errors/pool'
import { fromWire } from '../errors/wire'
import type { Answer, Call, FromWorker, ToWorker } from '../protocol/messages'
import { onFault } from './faults'
import { onAbort, startTimer, type Timer } from './signals'
import { sourceOf } from './source'
import { handleOf, spawn, type RawWorker, type WorkerKind } from './spawn'
import type { CallOptions, Lease, RuntimeSource, Thread } from './types'

/** How long a cancelled call may take to finish before its worker is terminated. */
const GRACE_MS = 300

/** Counted in one-second ticks, so that a page that was frozen meanwhile does not blame the worker. */
const HANDSHAKE_SECONDS = 20

/** A thread as its scheduler sees it. */
export interface OwnedThread extends Thread, Pick<Lease, 'call' | 'send'> {
  /** Resolves after the handshake. Rejects if the worker ends before it. */
  readonly started: Promise<void>
  /** Whether the worker keeps Node alive. */
  hold(held: boolean): void
  /** Terminates the worker, and rejects its calls with `reason`. */
  end(reason: Error): void
}

interface PendingCall {
  onEvent: CallOptions['onEvent']
  reject(reason: unknown): void
}

let lastId = 0

/** Starts one worker. A failure to start, even a synchronous one, is reported through `started`. */
export function startThread(kind: WorkerKind): OwnedThread {
  const mode = kind === 'inline' ? kind : kind ? 'module' : 'source'
  const pending = new Map<number, PendingCall>()
  const loaded = new Set<string>()
  const exitListeners = new Set<() => void>()
  let worker: RawWorker | undefined
  let ended: Error | undefined
  let page: string | undefined
  let lastTask = 0
  let leasedTask = 0
  let toComlink: (event: { data: unknown }) => void
  let handshake: { resolve(): void; reject(reason: Error): void } | undefined
  let handshakeTimer: Timer | undefined

  const post = (message: ToWorker, moved?: Transferable[]): void => worker?.postMessage(message, moved)
  const remote = wrap<(call: Call) => Answer>({
    postMessage: post,
    addEventListener: (_type, listener) => (toComlink = listener as never),
    removeEventListener() {},
  })

  function end(reason: Error): void {
    if (ended) return
    ended = reason
    clearTimeout(handshakeTimer)
    handshake?.reject(reason)
    for (const [task, call] of pending) {
      // Inline code cannot be terminated, only asked to stop.
      post({ offload: 'abort', task })
      call.reject(reason)
    }
    worker?.terminate?.()
    worker?.close?.()
    worker = undefined
    // Comlink holds the endpoint, and through it the proxy and each unanswered call, until it is told this.
    remote[releaseProxy]()
    for (const listener of exitListeners) listener()
  }

  function fault(why: string, cause?: unknown): boolean {
    const heard = !!handshake || pending.size > 0
    end((handshake ? startFailed : workerDied)(why, cause))
    return heard
  }

  function awaitHandshake(seconds: number): void {
    if (seconds) handshakeTimer = startTimer(() => awaitHandshake(seconds - 1), 1000)
    else fault(`it did not answer within ${HANDSHAKE_SECONDS} s`)
  }

  function receive(data: FromWorker | undefined): void {
    if (data?.offload === 'event') pending.get(data.task)?.onEvent?.(data.data as never)
    else if (data?.offload === 'exit') fault(data.why)
    else if (data?.offload !== 'ready') toComlink({ data })
    else {
      clearTimeout(handshakeTimer)
      handshake?.resolve()
      handshake = undefined
    }
  }

  /** Sends what the worker needs before a call: the runtime, and the page's URL, which a router changes. */
  function prepare({ name, source }: RuntimeSource): void {
    if (mode !== 'module' && !loaded.has(name)) {
      loaded.add(name)
      post({ offload: 'runtime', name, source })
    }
    const url = globalThis.document?.baseURI
    if (mode !== 'inline' && url && url !== page) post({ offload: 'page', url: (page = url) })
  }

  function invoke<Value>(
    runtime: RuntimeSource,
    method: string,
    payload: unknown,
    { transfer: moved, onEvent, signal }: CallOptions = {},
  ): Promise<Value> {
    const task = ++lastTask
    let grace: Timer | undefined
    const abort = (): void => {
      post({ offload: 'abort', task })
      grace = startTimer(() => fault('a cancelled call ran on'), GRACE_MS)
    }
    const unwatch = signal && onAbort(signal, abort)
    return new Promise<Value>((resolve, reject) => {
      if (ended) throw ended
      pending.set(task, { onEvent, reject })
      prepare(runtime)
      const call: Call = [task, runtime.name, method, payload]
      remote(moved ? transfer(call, moved) : call).then(
        ({ value, error }) => (error ? reject(fromWire(error)) : resolve(value as Value)),
        (cause) => reject(cannotPost(cause)),
      )
      if (signal?.aborted) abort()
    }).finally(() => {
      pending.delete(task)
      unwatch?.()
      clearTimeout(grace)
    })
  }

  const started = new Promise<void>((resolve, reject) => (handshake = { resolve, reject }))
  awaitHandshake(HANDSHAKE_SECONDS)
  try {
    const spawned = spawn(kind)
    if (!spawned?.postMessage) throw new TypeError('`worker` must return a Worker')
    worker = spawned
    listen(worker, receive)
    onFault(worker, fault)
  } catch (error) {
    fault(String(error), error)
  }

  return {
    id: ++lastId,
    mode,
    replicas: 0,
    started,
    end,
    get alive() {
      return !ended
    },
    code: mode === 'inline' ? handleOf : sourceOf,
    hold: (held) => worker?.[held ? 'ref' : 'unref']?.(),
    call(runtime, method, payload, options) {
      leasedTask = lastTask + 1
      return invoke(runtime, method, payload, options)
    },
    send: (data) => post({ offload: 'input', task: leasedTask, data }),
    notify: (runtime, method, payload, moved) =>
      void invoke(runtime, method, payload, { transfer: moved }).catch(() => {}),
    onExit(listener) {
      exitListeners.add(listener)
      return () => void exitListeners.delete(listener)
    },
  }
}
