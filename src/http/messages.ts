/** What the client and the `http` runtime send each other. Types only, because both threads import it. */
import type { Code } from '../protocol/messages'
import type { HttpProgress, HttpRequestOptions, HttpResponse } from './types'

/** The content of a file: a Blob where that can cross threads, or else its bytes. */
export interface WireFile {
  content: Blob | ArrayBuffer
  type: string
  name?: string
}

/** A request body. `FormData` cannot be cloned, and so travels as its entries. */
export type WireBody = string | WireFile | [name: string, value: string | WireFile][]

/** The payload of `send`. It has been checked, so whatever fails from here on is the network. */
export interface Outgoing extends Pick<HttpRequestOptions, 'credentials' | 'cache' | 'responseType'> {
  /** Names the request to `cancel`. */
  id: number
  url: string
  method: string
  headers: [name: string, value: string][]
  body?: WireBody
  /** Answer with the bytes as they came, for a later `decode`. */
  raw: boolean
  reportUpload: boolean
  reportDownload: boolean
}

/** The event of `send`. */
export type ProgressMessage = [direction: 'upload' | 'download', event: HttpProgress]

/** A body after decoding. If it should have been JSON and is not, `data` is its text. */
export interface Decoded {
  data: unknown
  jsonError?: Error
}

/** The answer of `send`. */
export type Incoming = (HttpResponse & Decoded) | { networkError: string }

/** The payload of `decode`. */
export interface Undecoded extends Pick<HttpRequestOptions, 'responseType'> {
  bytes: ArrayBuffer
  contentType?: string
  transform?: Code
}
