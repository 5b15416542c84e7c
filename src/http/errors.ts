import { OffloadError } from '../errors/offload-error'
import { timeoutError } from '../errors/pool'
import type { HttpConfig, HttpResponse } from './types'

/** Why a request failed: its status was refused, no whole reply came, or the reply is not the JSON it should be. */
export type HttpErrorCode = 'BAD_STATUS' | 'NETWORK_FAILED' | 'INVALID_JSON'

/** A request that failed on the network or at the server. */
export class HttpError<Data = unknown> extends Error {
  override name = 'HttpError'
  /** The kind of fault. Test this, not the message. */
  readonly code: HttpErrorCode
  /** The reply, with its body parsed where that was possible. Absent for `NETWORK_FAILED`. */
  declare readonly response?: HttpResponse<Data>
  /** The request as the interceptors left it. Pass it to `request` to try again. */
  declare readonly config: HttpConfig

  constructor(
    code: HttpErrorCode,
    message: string,
    details: { config: HttpConfig; response?: HttpResponse<Data>; cause?: unknown },
  ) {
    super(message, details)
    this.code = code
    if (details.response) this.response = details.response
    // Not enumerable, so that logging the error does not log a token or a password.
    Object.defineProperty(this, 'config', { value: details.config })
  }
}

/** A request as an error names it. The query is left out, because it often holds a key. */
export function labelOf(method: string, url: string): string {
  return `${method} ${url.split(/[?#]/)[0].slice(0, 200)}`
}

/** `validateStatus` refused the reply. */
export function badStatus(label: string, config: HttpConfig, response: HttpResponse): HttpError {
  const status = `${response.status} ${response.statusText}`.trim()
  const message = `${label} was answered with ${status}. The body is in error.response.data.`
  return new HttpError('BAD_STATUS', message, { config, response })
}

/** No connection, a broken one, or a reply that the browser withheld. */
export function networkFailed(label: string, config: HttpConfig, cause: Error): HttpError {
  const message =
    `${label} got no complete reply (${cause.message}). Check the connection and the server, ` +
    `and for another origin its CORS headers.`
  return new HttpError('NETWORK_FAILED', message, { config, cause })
}

/** A successful reply that should be JSON does not parse. */
export function invalidJson(
  label: string,
  config: HttpConfig,
  response: HttpResponse,
  cause: Error,
): HttpError {
  const message =
    `${label} was answered with malformed JSON (${cause.message}). The text is in error.response.data; ` +
    `if the reply is not meant to be JSON, pass responseType: 'text'.`
  return new HttpError('INVALID_JSON', message, { config, response, cause })
}

/** A transform that is stopped although the request has no `timeout`. */
export function transformTooSlow(label: string, ms: number): Error {
  const message = `The transform of ${label} has not returned after ${ms} ms. If it needs longer, set a timeout.`
  return Object.assign(timeoutError(ms), { message })
}

/** More requests wait than any app means to make. */
export function tooManyRequests(limit: number): OffloadError {
  return new OffloadError('LIMIT', `${limit} requests already wait for their turn. Await some first.`)
}

/** A URL that does not parse, or a relative one with nothing to resolve it against. */
export function invalidUrl(url: string): OffloadError {
  return invalid(
    `"${url.split(/[?#]/)[0]}" is not a URL that can be fetched. Check its spelling and its scheme; ` +
      `outside a page, a relative URL needs an absolute baseURL.`,
  )
}

/** `fetch` refuses `user:password@host`. */
export function passwordInUrl(): OffloadError {
  return invalid('A URL cannot hold a user name or password. Send them in an Authorization header.')
}

/** The value is not quoted, because it may be a token. */
export function invalidHeader(name: string): OffloadError {
  return invalid(
    `The header ${JSON.stringify(name)} cannot be sent. Its name must be one word, and its value one line ` +
      `of Latin-1 text, a number or a boolean. Encode other text with encodeURIComponent.`,
  )
}

/** `data` on GET or HEAD. */
export function bodyNotAllowed(method: string): OffloadError {
  return invalid(`A ${method} request cannot have a body. Move "data" to "params", or use POST.`)
}

/** `data` that JSON would refuse or lose. */
export function bodyNotJson(cause: Error): OffloadError {
  const message =
    `"data" cannot be sent as JSON (${cause.message}). Convert it to plain objects and arrays, ` +
    `or send files as a Blob or in a FormData.`
  return new OffloadError('INVALID_CALL', message, { cause })
}

/** `data` that has no names for its fields, or a multipart type that is no form. */
export function bodyNotForm(mediaType: string, kind: string): OffloadError {
  return invalid(
    `"data" (${kind}) cannot be sent as ${mediaType}. Pass an object of fields as multipart/form-data or ` +
      `application/x-www-form-urlencoded, or remove the Content-Type header to send JSON.`,
  )
}

/** `MISSING_SCOPE` in a transform, which has no other arguments and which the bundler plugin does not compile. */
export function transformLacksName({ message, cause }: OffloadError): OffloadError {
  const what = message.slice(0, message.indexOf('. '))
  const fix = 'Define it inside the transform, or use it on the result.'
  return new OffloadError('MISSING_SCOPE', `${what}. ${fix}`, { cause })
}

/** The only browser API that reports upload progress always sends the page's own cookies. */
export function uploadWouldSendCookies(): OffloadError {
  return invalid(
    `A browser cannot report upload progress to the page's own origin without sending cookies. ` +
      `Remove onUploadProgress, or pass credentials: 'same-origin'.`,
  )
}

function invalid(message: string): OffloadError {
  return new OffloadError('INVALID_CALL', message)
}
