import { abortError, timeoutError } from '../errors/pool'
import { sourceOf, startTimer } from '../pool'
import { abortable } from './abortable'
import { checkClientOptions, checkRequestOptions, toConfig } from './config'
import { exchange } from './exchange'
import { mergeHeaders } from './headers'
import { createInterceptors, interruptible, runSteps, type Step } from './interceptors'
import { toOutgoing } from './outgoing'
import { createSlots } from './slots'
import type {
  HttpClient,
  HttpConfig,
  HttpOptions,
  HttpRequest,
  HttpRequestOptions,
  HttpResponse,
} from './types'
import { createWorkers } from './workers'

/** Checks what a request interceptor returned, and restores the shape that the next step relies on. */
const RECHECK: Step = [(result: HttpRequest) => toConfig("A request interceptor's result", {}, result)]

/**
 * Makes an HTTP client that downloads and parses in workers of its own. They start on demand.
 *
 * @example
 * const http = createHttp({ baseURL: '/api' })
 * const { data } = await http.get('/orders', { transform: (orders: Order[]) => orders.length })
 */
export function createHttp(options: HttpOptions = {}): HttpClient {
  checkClientOptions(options)
  const defaults = { ...options, headers: mergeHeaders(options.headers) }
  const workers = createWorkers(options.workers ?? 4, options.balance)
  const withSlot = createSlots(options.concurrency ?? 6)
  const before = new Map<number, Step>()
  const after = new Map<number, Step>()
  /** Aborts on `terminate`, for the requests made until then. */
  let lifetime = new AbortController()

  function dispatch(config: HttpConfig, terminated: AbortSignal): Promise<HttpResponse> {
    const { timeout, transform } = config
    // Refuses a bound function before the request has had any effect on the server.
    if (transform) sourceOf(transform)
    const outgoing = toOutgoing(config)

    return abortable([terminated, config.signal], (signal, fail) =>
      withSlot(signal, () => {
        const timer = timeout ? startTimer(() => fail(timeoutError(timeout)), timeout) : undefined
        return exchange(workers, { config, outgoing, signal, fail }).finally(() => clearTimeout(timer))
      }),
    )
  }

  async function send(where: string, request: HttpRequest): Promise<unknown> {
    const config = toConfig(where, defaults, request)
    const terminated = lifetime.signal
    return runSteps(config, [
      ...[...before.values()].flatMap((step) => [interruptible(step, [terminated, config.signal]), RECHECK]),
      [(final: HttpConfig) => dispatch(final, terminated)],
      ...after.values(),
    ])
  }

  async function sendAs(
    method: string,
    url: string,
    given?: HttpRequestOptions,
    data?: unknown,
  ): Promise<unknown> {
    const where = `http.${method}`
    checkRequestOptions(where, given)
    return send(where, { ...given, url, method, data: data ?? given?.data })
  }

  const withoutBody = (method: string) => (url: string, given?: HttpRequestOptions) =>
    sendAs(method, url, given)
  const withBody = (method: string) => (url: string, data?: unknown, given?: HttpRequestOptions) =>
    sendAs(method, url, given, data)

  return {
    request: (request: HttpRequest) => send('http.request', request),
    get: withoutBody('get'),
    delete: withoutBody('delete'),
    head: withoutBody('head'),
    post: withBody('post'),
    put: withBody('put'),
    patch: withBody('patch'),
    interceptors: { request: createInterceptors(before), response: createInterceptors(after) },
    terminate() {
      lifetime.abort(abortError('The HTTP client was terminated.'))
      lifetime = new AbortController()
      workers.terminate()
    },
  } as HttpClient
}
