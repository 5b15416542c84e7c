import { expose } from 'comlink'
import { listen, nodeModule } from '../channel'
import { abortError, cannotPost } from '../errors/pool'
import { toWire } from '../errors/wire'
import type { Answer, AnyFunction, Call, Endpoint, FromWorker, ToWorker, WorkerMode } from '../protocol'
import { createCompiler, evaluate } from './compile'
import { setPage } from './page-urls'
import type { Host, Reply, Runtime, Task } from './types'

/** How a worker starts. With no settings it is a `source` worker on its own thread. */
export interface BaseOptions {
  mode?: WorkerMode
  /** The runtimes that are built in, by name. */
  runtimes?: Readonly<Record<string, Runtime>>
  served?: Host['served']
  /** Inline only: the channel to the pool. */
  port?: Endpoint
  /** Inline only: gives the function behind a handle. */
  lookUp?: (handle: number) => AnyFunction
}

type RunningTask = Task & { controller?: AbortController }
type Outcome = Partial<Reply> & Answer

/** Takes over this thread's channel to the pool, and reports the ways of dying that the web keeps quiet about. */
function claimThread(): Endpoint {
  const parentPort = nodeModule<typeof import('node:worker_threads')>('worker_threads')?.parentPort
  if (parentPort) {
    // Without `module` and `exports`, a UMD script defines its global as it does on the web.
    Object.assign(globalThis, { self: globalThis, module: undefined, exports: undefined })
    // As on the web. Node would end the worker, and with it a call that has done nothing wrong.
    process.on('unhandledRejection', (reason) => console.error(reason))
    return parentPort as unknown as Endpoint
  }
  const post = postMessage.bind(self) as Endpoint['postMessage']
  const exit = (why: string): void => post({ offload: 'exit', why } satisfies FromWorker)
  self.close = () => exit('it called close()')
  addEventListener('messageerror', () => exit('it could not read a message'))
  return { postMessage: post, addEventListener: addEventListener.bind(self) as Endpoint['addEventListener'] }
}

/** Serves the pool's calls on this thread, and shakes hands. */
export function startBase({ mode = 'source', runtimes = {}, served, port, lookUp }: BaseOptions = {}): void {
  const endpoint = port ?? claimThread()
  const host: Host = { mode, served, ...createCompiler(lookUp) }
  const sources: Record<string, string> = {}
  const loaded: Record<string, ReturnType<Runtime>> = {}
  const tasks = new Map<number, RunningTask>()
  let toComlink: (event: { data: unknown }) => void

  async function call([id, runtime, method, payload]: Call): Promise<Outcome> {
    const task: RunningTask = {
      get signal() {
        return (task.controller ??= new AbortController()).signal
      },
      emit(data, transfer) {
        if (tasks.has(id))
          endpoint.postMessage({ offload: 'event', task: id, data } satisfies FromWorker, transfer)
      },
    }
    tasks.set(id, task)
    try {
      loaded[runtime] ??= (runtimes[runtime] ?? evaluate(sources[runtime]))(host)
      return (await loaded[runtime][method](payload as never, task)) ?? {}
    } catch (error) {
      return { error: toWire(error) }
    } finally {
      tasks.delete(id)
    }
  }

  /** Posts Comlink's response. Left to Comlink, a result that cannot be cloned would fail with no detail. */
  function respond(response: { value: Outcome }): void {
    const { value, error, transfer, blame } = response.value ?? {}
    const post = (answer: Answer, moved?: Transferable[]): void =>
      endpoint.postMessage({ ...response, value: answer }, moved)
    try {
      post({ value, error }, transfer)
    } catch {
      try {
        // Some buffers, such as WebAssembly memory, can be copied but not moved.
        post({ value, error })
      } catch (cause) {
        post({ error: toWire(blame?.() ?? cannotPost(cause)) })
      }
    }
  }

  expose(call, {
    postMessage: respond,
    addEventListener: (_type, listener) => (toComlink = listener as never),
    removeEventListener() {},
  })

  listen<ToWorker>(endpoint, (data) => {
    const task = tasks.get((data as { task: number }).task)
    if (data.offload === 'runtime') sources[data.name] = data.source
    else if (data.offload === 'page') setPage(data.url)
    else if (data.offload === 'input') task?.onInput?.(data.data as never)
    else if (data.offload !== 'abort') toComlink({ data })
    else if (task) (task.controller ??= new AbortController()).abort(abortError('The call was cancelled.'))
  })
  endpoint.postMessage({ offload: 'ready' } satisfies FromWorker)
}

/**
 * Starts a module worker. Call it once, when the module is ready: no call is sent before.
 *
 * @param runtimes The runtimes that are built in, by name, such as `{ store, run }`.
 * @param served Becomes `host.served`.
 */
export function startModuleWorker(runtimes: Readonly<Record<string, Runtime>>, served: Host['served']): void {
  startBase({ mode: 'module', runtimes, served })
}

export default startBase
