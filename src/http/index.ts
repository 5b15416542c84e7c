export { HttpError, type HttpErrorCode } from '../errors/http'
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
