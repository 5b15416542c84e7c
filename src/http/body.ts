import { nodeModule } from '../protocol/channel'
import { tagOf } from '../protocol/cloneable'
import { bodyNotJson } from './errors'
import type { WireBody, WireFile } from '../protocol/http'
import { encodeParams } from './params'
import { is, unref } from './values'

const FORM_TYPE = 'application/x-www-form-urlencoded'
const BYTES_TYPE = 'application/octet-stream'

/** What `JSON.stringify` would turn into `{}` without a word. */
const LOST_IN_JSON = /^(Map|Set|Promise|ArrayBuffer|Blob|File|FileList|FormData|ReadableStream)$/

/** Takes a copy of `data` that can cross to a worker, and makes the Content-Type in `headers` fit it. */
export function encodeBody(data: unknown, headers: Map<string, string>): WireBody {
  const declared = headers.get('content-type')
  const typed = <Body>(type: string, body: Body): Body => {
    headers.set('content-type', declared ?? type)
    return body
  }

  if (typeof data === 'string') return typed('text/plain;charset=UTF-8', data)
  if (is(data, 'URLSearchParams')) return typed(`${FORM_TYPE};charset=UTF-8`, String(data))
  if (is(data, 'Blob') || is(data, 'File')) return typed(data.type || BYTES_TYPE, fileOf(data))
  if (is(data, 'ArrayBuffer') || ArrayBuffer.isView(data)) {
    return typed(BYTES_TYPE, { content: copyOf(data), type: '' })
  }
  if (is(data, 'FormData')) {
    // Only the encoder knows the boundary that this header must name.
    headers.delete('content-type')
    return Array.from(data, ([name, value]) => [name, typeof value === 'string' ? value : fileOf(value)])
  }
  if (declared?.startsWith(FORM_TYPE) && tagOf(data) === 'Object') return encodeParams(data as object)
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

function fileOf(blob: Blob): WireFile {
  return { content: blob, type: blob.type, name: (blob as File).name }
}

/** The caller keeps its own buffer. Of a view, only the part in view is sent. */
function copyOf(data: ArrayBuffer | ArrayBufferView): ArrayBuffer {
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
