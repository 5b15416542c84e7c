import type { HttpResponse, Outgoing } from '../../protocol/http'
import type { Meter } from './progress'

/** One request, ready for the network. */
export interface Exchange extends Pick<Outgoing, 'url' | 'method' | 'headers' | 'credentials' | 'cache'> {
  body?: string | Blob | FormData
  signal: AbortSignal
  upload?: Meter
  download?: Meter
}

/** Sends a request and reads all of its reply. Rejects when the network fails or the signal aborts. */
export type Transport = (exchange: Exchange) => Promise<HttpResponse<ArrayBuffer>>

/** The size that a body will have once it is read, if the headers tell it. */
export function expectedSize(headers: Record<string, string>, loaded: number): number | undefined {
  // Content-Length counts compressed bytes. Another origin may hide Content-Encoding, which shows only
  // when more has arrived than was announced.
  const length = Number(headers['content-length'])
  return !headers['content-encoding'] && loaded <= length ? length : undefined
}
