import type { Meter } from './progress'
import { expectedSize, type Transport } from './transport'

/** Small enough that the socket, and not this loop, sets the pace of upload progress. */
const CHUNK_BYTES = 65_536

/** The usual transport. Only outside browsers can it report upload progress. */
export const sendWithFetch: Transport = async ({ url, upload, download, ...init }) => {
  if (upload) init.body = await metered(init.body, upload)
  const response = await fetch(url, init)
  // Iterating gives each Set-Cookie apart, and `get` joins them as it does any repeated header.
  const headers = Object.fromEntries(
    Array.from(response.headers, ([name]) => [name, response.headers.get(name)!]),
  )
  const data = await (download ? readMetered(response, headers, download) : response.arrayBuffer())
  return { data, status: response.status, statusText: response.statusText, headers }
}

/**
 * A Blob that counts its bytes as Node's fetch takes them for the socket. A plain stream could count them
 * too, but has no Content-Length and cannot be sent again after a redirect.
 */
async function metered(body: BodyInit | undefined, meter: Meter): Promise<Blob> {
  const encoded = new Response(body)
  const bytes = new Uint8Array(await encoded.arrayBuffer())
  const stream = (): ReadableStream => {
    let sent = 0
    return new ReadableStream({
      pull(controller) {
        meter.update(sent, bytes.length)
        if (sent < bytes.length) return controller.enqueue(bytes.subarray(sent, (sent += CHUNK_BYTES)))
        meter.finish(bytes.length)
        controller.close()
      },
    })
  }
  // Given to the constructor, the type would be put in lower case, multipart boundary and all.
  const type = encoded.headers.get('content-type') ?? ''
  return Object.defineProperties(new Blob(), {
    type: { value: type },
    size: { value: bytes.length },
    stream: { value: stream },
  })
}

async function readMetered(
  response: Response,
  headers: Record<string, string>,
  meter: Meter,
): Promise<ArrayBuffer> {
  const chunks: Uint8Array[] = []
  let loaded = 0
  // Safari cannot iterate a stream with `for await`.
  const reader = response.body?.getReader()
  for (let chunk; (chunk = (await reader?.read())?.value);) {
    chunks.push(chunk)
    loaded += chunk.length
    meter.update(loaded, expectedSize(headers, loaded))
  }
  meter.finish(loaded)

  const bytes = new Uint8Array(loaded)
  let offset = 0
  for (const chunk of chunks) {
    bytes.set(chunk, offset)
    offset += chunk.length
  }
  return bytes.buffer
}
