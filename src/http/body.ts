import { nodeModule } from '../protocol/channel'
import { tagOf } from '../protocol/cloneable'
import { bodyNotForm, bodyNotJson } from './errors'
import type { WireBody, WireFile } from '../protocol/http'
import type { EncodedHeaders } from './headers'
import { encodeParams, fieldsOf, toText } from './params'
import { is, unref } from './values'

const FORM_TYPE = 'application/x-www-form-urlencoded'
const MULTIPART_TYPE = 'multipart/form-data'
const BYTES_TYPE = 'application/octet-stream'

/** What `JSON.stringify` would turn into `{}` without a word. */
const LOST_IN_JSON = /^(Map|Set|Promise|ArrayBuffer|Blob|File|FileList|FormData|ReadableStream)$/

/** Takes a copy of `data` that can cross to a worker, and makes the Content-Type in `headers` fit it. */
export function encodeBody(data: unknown, headers: EncodedHeaders): WireBody {
  const declared = headers.get('content-type')
  const mediaType = declared?.split(';')[0].trim().toLowerCase()

  function typed(type: string, body: string | WireFile): WireBody {
    if (declared === undefined) headers.set('content-type', type)
    if (declared !== null) return body
    // `fetch` would fill the header in, for text and for a Blob that has a type.
    const content = typeof body === 'string' ? new TextEncoder().encode(body).buffer : body.content
    return { content, type: '' }
  }

  const isFields = tagOf(data) === 'Object' || is(data, 'URLSearchParams')
  if (typeof data === 'string') return typed('text/plain;charset=UTF-8', data)
  if (isFile(data)) {
    const file = fileOf(data)
    return typed(file.type || BYTES_TYPE, file)
  }
  if (is(data, 'FormData') || (isFields && mediaType === MULTIPART_TYPE)) {
    // Only the encoder knows the boundary that this header must name.
    headers.delete('content-type')
    return fieldsOf(data as object).map(([name, value]) => [
      name,
      isFile(value) ? fileOf(value) : toText(name, value),
    ])
  }
  if (is(data, 'URLSearchParams')) return typed(`${FORM_TYPE};charset=UTF-8`, String(data))
  if (isFields && mediaType === FORM_TYPE) return encodeParams(data as object)
  if (mediaType?.startsWith('multipart/') || (mediaType === FORM_TYPE && typeof data === 'object')) {
    throw bodyNotForm(mediaType, tagOf(data))
  }
  return typed('application/json', toJson(data))
}

/**
 * Readies a body for posting, and gives the buffers to move with it. A browser passes a Blob by reference.
 * Node cannot post one that is backed by a file or made by a simulated DOM, so there it is read first.
 */
export async function loadBody(body: WireBody | undefined): Promise<ArrayBuffer[]> {
  const buffers: ArrayBuffer[] = []
  for (const part of Array.isArray(body) ? body.map(([, value]) => value) : [body]) {
    if (typeof part !== 'object') continue
    if ('arrayBuffer' in part.content) {
      if (!nodeModule('worker_threads')) continue
      part.content = copyOf(await part.content.arrayBuffer())
    }
    buffers.push(part.content)
  }
  return buffers
}

type Bytes = ArrayBuffer | ArrayBufferView

const isBytes = (value: unknown): value is Bytes => is(value, 'ArrayBuffer') || ArrayBuffer.isView(value)

const isFile = (value: unknown): value is Blob | Bytes =>
  is(value, 'Blob') || is(value, 'File') || isBytes(value)

function fileOf(file: Blob | Bytes): WireFile {
  if (isBytes(file)) return { content: copyOf(file), type: '' }
  return { content: file, type: file.type, name: (file as File).name }
}

/** The caller keeps its own buffer. Of a view, only the part in view is sent. */
function copyOf(data: Bytes): ArrayBuffer {
  const bytes = ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data)
  return bytes.slice().buffer
}

/** Done here, where `toJSON` methods exist. Cloning the value for the worker to do it would take longer. */
function toJson(data: unknown): string {
  try {
    const json = JSON.stringify(data, unwrap)
    if (json === undefined) throw new TypeError(`it is a ${typeof data}`)
    return json
  } catch (error) {
    throw bodyNotJson(error as Error)
  }
}

/** Steps out of Vue's proxies, through which every read is slow, and into its refs. */
function unwrap(key: string, given: unknown): unknown {
  if (typeof given !== 'object' || !given) return given
  const value = given as { __v_raw?: object; toJSON?: unknown }
  const inner = (value.__v_raw ?? unref(value)) as typeof value | undefined
  // JSON.stringify has looked for toJSON on the wrapper only.
  if (inner !== value) return unwrap(key, typeof inner?.toJSON === 'function' ? inner.toJSON(key) : inner)
  if (value.constructor !== Object && !Array.isArray(value) && LOST_IN_JSON.test(tagOf(value))) {
    throw new TypeError(`${key ? `"${key}"` : 'it'} is of type ${tagOf(value)}`)
  }
  return value
}
