/** What the client and the `http` runtime send each other. Types only, because both threads import it. */
import type { Code } from './messages'

/** How much of a body has been sent or received. */
export interface HttpProgress {
  /** Bytes so far. */
  loaded: number
  /** Bytes in all. Unknown until the last event for a reply that is compressed or has no `Content-Length`. */
  total: number | undefined
  /** From 0 to 1, when `total` is known. */
  progress: number | undefined
}

/** What a request resolves to. */
export interface HttpResponse<Data = unknown> {
  /** The body, or what `transform` made of it. An empty body is `null`, unless `responseType` says otherwise. */
  data: Data
  /** The status of the last reply, after any redirects. */
  status: number
  /** Empty over HTTP/2 and HTTP/3. */
  statusText: string
  /** By lower-case name. The values of a repeated header are joined by commas. */
  headers: Record<string, string>
}

/** The content of a file: a Blob where that can cross threads, or else its bytes. */
export interface WireFile {
  content: Blob | ArrayBuffer
  type: string
  name?: string
}

/** A request body. `FormData` cannot be cloned, and so travels as its entries. */
export type WireBody = string | WireFile | [name: string, value: string | WireFile][]

/** The payload of `send`. It has been checked, so whatever fails from here on is the network. */
export interface Outgoing extends Pick<Undecoded, 'responseType'> {
  /** Names the request to `cancel`. */
  id: number
  url: string
  method: string
  headers: [name: string, value: string][]
  body?: WireBody
  credentials?: RequestCredentials
  cache?: RequestCache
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
export interface Undecoded {
  bytes: ArrayBuffer
  contentType?: string
  responseType?: 'json' | 'text' | 'arraybuffer' | 'blob'
  transform?: Code
}
