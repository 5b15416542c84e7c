import { bodyNotAllowed, uploadWouldSendCookies } from './errors'
import { encodeBody } from './body'
import { encodeHeaders } from './headers'
import type { Outgoing } from '../protocol/http'
import { encodeParams } from './params'
import type { HttpConfig } from './types'
import { buildUrl } from './url'
import { unref } from './values'

let lastId = 0

/** Turns a request into the message for a worker. Later changes to what `config` holds do not reach it. */
export function toOutgoing(config: HttpConfig): Outgoing {
  const { method, credentials, cache, responseType } = config
  const url = buildUrl(config.url, config.baseURL, encodeParams(config.params))
  const headers = encodeHeaders(config.headers)

  const data = unref(config.data)
  if (data != null && (method === 'GET' || method === 'HEAD')) throw bodyNotAllowed(method)
  const body = data == null ? undefined : encodeBody(data, headers)

  const reportUpload = body !== undefined && !!config.onUploadProgress
  if (reportUpload && credentials === 'omit' && url.origin === globalThis.location?.origin) {
    throw uploadWouldSendCookies()
  }

  return {
    id: ++lastId,
    url: url.href,
    method,
    headers: [...headers].filter((header): header is [string, string] => header[1] !== null),
    body,
    credentials,
    cache,
    responseType,
    raw: !!config.transform,
    reportUpload,
    reportDownload: !!config.onDownloadProgress,
  }
}
