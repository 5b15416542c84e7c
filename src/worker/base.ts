import { listen, nodeModule } from '../protocol/channel'
import { cannotPost } from '../errors/pool'
import { toWire } from '../errors/wire'
import type {
  Answer,
  ComlinkRequest,
  ComlinkResponse,
  Endpoint,
  FromWorker,
  InlineOptions,
  ToWorker,
} from '../protocol/messages'
import { createCompiler, evaluate } from './compile'
import { setPage } from './page-urls'
import type { Host, Runtime, Task } from './types'

/** How a worker starts. With no settings it is a `source` worker on its own thread. */
export interface BaseOptions extends Partial<InlineOptions> {
  /** The runtimes that are built in, by name. */
  runtimes?: Readonly<Record<string, Runtime>>
  served?: Host['served']
}

/** A class, because an object literal with a getter is slow to make, and there is one for each call. */
class RunningTask implements Task {
  declare made?: AbortController
  declare onInput: Task['onInput']

  constructor(readonly emit: Task['emit']) {}

  get signal(): AbortSignal {
    return (this.made ??= new AbortController()).signal
  }
}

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
  addEventListener('messageerror', () => exit('a message could not be read'))
  return { postMessage: post, addEventListener: addEventListener.bind(self) as Endpoint['addEventListener'] }
}

/** Serves the pool's calls on this thread, and shakes hands. */
export function startBase({ mode = 'source', runtimes = {}, served, port, lookUp }: BaseOptions = {}): void {
  const endpoint = port ?? claimThread()
  const host: Host = { mode, served, ...createCompiler(lookUp) }
  const sources: Record<string, string> = {}
  const loaded: Record<string, ReturnType<Runtime>> = {}
  const tasks = new Map<number, RunningTask>()

  /**
   * Answers one call of Comlink's `wrap`. Comlink's own `expose` would add 0.9 kB (gzipped) to each app, as text, and gives
   * no detail on a result that cannot be cloned. test/worker/base.test.js compares the two.
   */
  async function answer({ id, argumentList }: ComlinkRequest): Promise<void> {
    const [taskId, runtime, method, payload] = argumentList[0].value
    const respond = (value: Answer, transfer?: Transferable[]): void =>
      endpoint.postMessage({ id, type: 'RAW', value } satisfies ComlinkResponse, transfer)
    const task = new RunningTask((data, transfer) => {
      if (tasks.has(taskId))
        endpoint.postMessage({ offload: 'event', task: taskId, data } satisfies FromWorker, transfer)
    })
    tasks.set(taskId, task)
    try {
      loaded[runtime] ??= (runtimes[runtime] ?? evaluate(sources[runtime]))(host)
      const { value, transfer, blame } = (await loaded[runtime][method](payload as never, task)) ?? {}
      try {
        respond({ value }, transfer)
      } catch {
        try {
          // Some buffers, such as WebAssembly memory, can be copied but not moved.
          respond({ value })
        } catch (cause) {
          throw blame?.() ?? cannotPost(cause)
        }
      }
    } catch (error) {
      respond({ error: toWire(error) })
    }
    tasks.delete(taskId)
  }

  listen<ToWorker | ComlinkRequest>(endpoint, (data) => {
    const task = tasks.get((data as { task: number }).task)
    if (!data.offload) void answer(data)
    else if (data.offload === 'runtime') sources[data.name] = data.source
    else if (data.offload === 'page') setPage(data.url)
    else if (data.offload === 'input') task?.onInput?.(data.data as never)
    else if (task) (task.made ??= new AbortController()).abort()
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
