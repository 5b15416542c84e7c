import type { HttpProgress, HttpResponse } from '../protocol/http'

export type { HttpProgress, HttpResponse }

/** Header names match in any case. `null` sends none. `undefined` removes the client's, and a body keeps its own type. */
export type HttpHeaders = Record<string, string | number | boolean | null | undefined>

/** The settings that a client gives to each of its requests, and that a request may override. */
export interface HttpDefaults {
  /** Put in front of every URL that is not absolute. It may itself be relative to the page. */
  baseURL?: string | URL
  /** A request's headers are added to the client's. */
  headers?: HttpHeaders | Headers
  /**
   * Milliseconds from when the request leaves the queue until its result is ready. 0 means no limit.
   * @default 0
   */
  timeout?: number
  /**
   * When cookies are sent and stored, as in `fetch`.
   * @default 'same-origin'
   */
  credentials?: 'omit' | 'same-origin' | 'include'
}

/** The options of `createHttp`. */
export interface HttpOptions extends HttpDefaults {
  /**
   * The most workers that the client starts. One is kept for transforms, so with 1 a second may start.
   * @default 4
   */
  workers?: number
  /**
   * How a request picks its worker.
   * @default 'least-busy'
   */
  balance?: 'least-busy' | 'round-robin'
  /**
   * The most requests in flight. The rest wait, first in, first out.
   * @default 6
   */
  concurrency?: number
}

/** The options of one request. `Data` is what the caller gets, and `Body` is what `transform` is given. */
export interface HttpRequestOptions<Data = unknown, Body = never> extends HttpDefaults {
  /** Added to the URL's query. An array repeats its key; `null` and `undefined` are left out. */
  params?: object
  /** A string, `URLSearchParams`, `Blob`, `FormData`, `ArrayBuffer` or typed array, or else a value for JSON. */
  data?: unknown
  /**
   * How the browser's HTTP cache is used, as in `fetch`.
   * @default 'default'
   */
  cache?: 'default' | 'no-store' | 'reload' | 'no-cache' | 'force-cache'
  /** How to read the reply. By default its `Content-Type` decides between JSON, text and an `ArrayBuffer`. */
  responseType?: 'json' | 'text' | 'arraybuffer' | 'blob'
  /** Aborting closes the connection, and rejects with an `AbortError`. */
  signal?: AbortSignal
  /**
   * Whether a status counts as success. Runs on the main thread.
   * @default (status) => status < 400
   */
  validateStatus?: (status: number) => boolean
  /**
   * Runs in a worker on the body of a successful reply, so that only its result crosses back. It is sent as
   * text, and so cannot use imports or variables from outside itself.
   */
  transform?: (data: Body) => Data | PromiseLike<Data>
  /** Called as the body is sent. */
  onUploadProgress?: (event: HttpProgress) => void
  /** Called as the reply arrives. */
  onDownloadProgress?: (event: HttpProgress) => void
  /** Notes of your own for interceptors, such as "already retried". Never sent. */
  meta?: Record<string, unknown>
}

/** The argument of `request`. */
export interface HttpRequest<Data = unknown, Body = never> extends HttpRequestOptions<Data, Body> {
  /** Absolute, or relative to `baseURL`, or without one to the page. */
  url: string | URL
  /** @default 'GET' */
  method?: string
}

/** A request merged with its client's settings: what a request interceptor gets, may change, and returns. */
export interface HttpConfig extends HttpRequest {
  /** In upper case. */
  method: string
  /** A plain object that belongs to this request alone. */
  headers: HttpHeaders
  /** Likewise. `params` given as `URLSearchParams` are already part of `url`. */
  params: Record<string, unknown>
  /** Likewise. */
  meta: Record<string, unknown>
}

/** A list of steps that run on the main thread, in the order in which they were added. */
export interface HttpInterceptors<Value> {
  /**
   * Adds a step, and returns its id. `onRejected` gets the error of an earlier step, and recovers by
   * returning a value.
   */
  use(
    onFulfilled?: ((value: Value) => Value | PromiseLike<Value>) | null,
    onRejected?: ((error: unknown) => Value | PromiseLike<Value>) | null,
  ): number
  /** Removes a step. Requests that have already been made keep it. */
  eject(id: number): void
}

/** What each `responseType` other than JSON gives. */
interface Bodies {
  text: string
  arraybuffer: ArrayBuffer
  blob: Blob
}

/** A method of the client. `Lead` is the arguments that come before the options. */
interface Method<Lead extends unknown[]> {
  <Type extends keyof Bodies, Data = Bodies[Type]>(
    ...args: [...Lead, options: HttpRequestOptions<Data, Bodies[Type]> & { responseType: Type }]
  ): Promise<HttpResponse<NoInfer<Data>>>
  <Data = unknown, Body = never>(
    ...args: [...Lead, options?: HttpRequestOptions<Data, Body>]
  ): Promise<HttpResponse<Data>>
}

/** A method whose body may be left out. */
type MethodWithBody = Method<[url: string | URL, data: unknown]> &
  (<Data = unknown>(url: string | URL) => Promise<HttpResponse<Data>>)

/** An HTTP client with workers of its own. Its methods need no `this`. */
export interface HttpClient {
  /** Sends a request with any method. */
  request<Type extends keyof Bodies, Data = Bodies[Type]>(
    request: HttpRequest<Data, Bodies[Type]> & { responseType: Type },
  ): Promise<HttpResponse<NoInfer<Data>>>
  request<Data = unknown, Body = never>(request: HttpRequest<Data, Body>): Promise<HttpResponse<Data>>
  /** Sends a GET request. */
  get: Method<[url: string | URL]>
  /** Sends a DELETE request. A body goes in `options.data`. */
  delete: Method<[url: string | URL]>
  /** Sends a HEAD request. */
  head: Method<[url: string | URL]>
  /** Sends a POST request. */
  post: MethodWithBody
  /** Sends a PUT request. */
  put: MethodWithBody
  /** Sends a PATCH request. */
  patch: MethodWithBody
  /** Steps before each request and after each reply. */
  readonly interceptors: {
    readonly request: HttpInterceptors<HttpConfig>
    readonly response: HttpInterceptors<HttpResponse>
  }
  /** Ends the workers, and rejects every unfinished request with an `AbortError`. Later ones start new workers. */
  terminate(): void
}
