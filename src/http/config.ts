import { tagOf } from '../protocol/cloneable'
import { invalidValue } from '../errors/pool'
import { checkOptions, count, DURATION, FUNCTION, oneOf, SIGNAL, type Rule } from '../pool'
import { mergeHeaders } from './headers'
import { encodeParams } from './params'
import type { HttpConfig, HttpDefaults, HttpOptions, HttpRequest, HttpRequestOptions } from './types'
import { is, unref } from './values'

const isRecord = (value: unknown): boolean => tagOf(value) === 'Object'

const URL_TEXT: Rule = [(value) => typeof value === 'string' || is(value, 'URL'), 'a string or a URL']

const METHOD: Rule = [
  (value) => typeof value === 'string' && /^(?!(connect|trace|track)$)[a-z-]+$/i.test(value),
  'a method that fetch allows, such as "GET"',
]

const DEFAULT_RULES: Record<keyof HttpDefaults, Rule> = {
  baseURL: URL_TEXT,
  headers: [(value) => isRecord(value) || is(value, 'Headers'), 'an object or Headers'],
  timeout: DURATION,
  credentials: oneOf('omit', 'same-origin', 'include'),
}

const CLIENT_RULES: Record<keyof HttpOptions, Rule> = {
  ...DEFAULT_RULES,
  workers: count(1),
  balance: oneOf('least-busy', 'round-robin'),
  concurrency: count(1),
}

const OPTION_RULES: Record<keyof HttpRequestOptions, Rule> = {
  ...DEFAULT_RULES,
  params: [(value) => isRecord(unref(value)) || is(value, 'URLSearchParams'), 'an object or URLSearchParams'],
  data: [() => true, 'anything'],
  cache: oneOf('default', 'no-store', 'reload', 'no-cache', 'force-cache'),
  responseType: oneOf('json', 'text', 'arraybuffer', 'blob'),
  signal: SIGNAL,
  validateStatus: FUNCTION,
  transform: FUNCTION,
  onUploadProgress: FUNCTION,
  onDownloadProgress: FUNCTION,
  meta: [isRecord, 'an object'],
}

const REQUEST_RULES: Record<keyof HttpRequest, Rule> = { url: URL_TEXT, method: METHOD, ...OPTION_RULES }

/** Throws `INVALID_CALL` unless `options` suit `createHttp`. */
export function checkClientOptions(options: unknown): void {
  checkOptions('createHttp', options, CLIENT_RULES)
}

/** Throws `INVALID_CALL` unless `options` suit a method such as `get`. */
export function checkRequestOptions(where: string, options: unknown): void {
  checkOptions(where, options, OPTION_RULES)
}

/** Checks a request, and merges it with its client's settings into objects that interceptors may change. */
export function toConfig(where: string, defaults: HttpDefaults, request: HttpRequest): HttpConfig {
  if (!isRecord(request)) throw invalidValue(where, 'the request', 'an object with a url', request)
  checkOptions(where, request, REQUEST_RULES)
  const { url, method = 'GET', params, headers, meta } = request
  if (url === undefined) throw invalidValue(where, '"url"', URL_TEXT[1], url)

  // An object could not keep the order of repeated keys.
  const inUrl = is(params, 'URLSearchParams')
  return {
    ...request,
    url: inUrl ? withQuery(String(url), encodeParams(params)) : url,
    method: method.toUpperCase(),
    baseURL: request.baseURL ?? defaults.baseURL,
    timeout: request.timeout ?? defaults.timeout,
    credentials: request.credentials ?? defaults.credentials,
    headers: mergeHeaders(defaults.headers, headers),
    params: inUrl ? {} : { ...(unref(params) as object) },
    meta: { ...meta },
  }
}

function withQuery(url: string, query: string): string {
  const [start] = url.split('#')
  return query ? `${start}${start.includes('?') ? '&' : '?'}${query}` : url
}
