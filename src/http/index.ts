export { HttpError, type HttpErrorCode } from './errors'
export { createHttp } from './client'
export type {
  HttpClient,
  HttpConfig,
  HttpHeaders,
  HttpOptions,
  HttpProgress,
  HttpRequest,
  HttpRequestOptions,
  HttpResponse,
} from './types'
