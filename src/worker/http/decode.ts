import type { Decoded, Undecoded } from '../../protocol/http'

const JSON_TYPE = /[/+]json$/
const JSON_TEXT_TYPE = /[/+-](json|ndjson|jsonl)$/
const TEXT_TYPE = /^$|^text\/|[/+-](xml|yaml|javascript|ndjson|jsonl|urlencoded)$/
const CHARSET = /;\s*charset\s*=\s*["']?([^\s"';,]+)/i

/** Turns the bytes of a reply into what `responseType`, or else the reply's own type, asks for. */
export function decode({ bytes, contentType = '', responseType }: Undecoded): Decoded {
  if (!responseType && !bytes.byteLength) return { data: null }
  const type = responseType ?? typeFor(contentType)
  if (type === 'arraybuffer') return { data: bytes }
  if (type === 'blob') return { data: new Blob([bytes], { type: contentType }) }

  const view = new Uint8Array(bytes)
  const isJson = type === 'json' || JSON_TEXT_TYPE.test(mediaTypeOf(contentType))
  const text = toText(view, contentType, isJson)
  if (type === 'text') return { data: text }
  try {
    return { data: /\S/.test(text) ? JSON.parse(text) : null }
  } catch (error) {
    return { data: text, jsonError: error as Error }
  }
}

/** A header that a server sent twice arrives joined by a comma. */
const mediaTypeOf = (contentType: string): string => contentType.split(/[;,]/)[0].trim().toLowerCase()

function typeFor(contentType: string): Undecoded['responseType'] {
  const mediaType = mediaTypeOf(contentType)
  if (JSON_TYPE.test(mediaType)) return 'json'
  return TEXT_TYPE.test(mediaType) ? 'text' : 'arraybuffer'
}

/** JSON is UTF-8 by its standard, and servers often label it otherwise. Only bytes that cannot be are left to the label. */
function asUtf8Json(bytes: Uint8Array): string | undefined {
  // UTF-16 and ISO-2022-JP can pass for UTF-8, but then hold NUL or ESC, which JSON may not.
  if (bytes.includes(0) || bytes.includes(0x1b)) return undefined
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

/** `Response.text()` would read everything as UTF-8. As for a page, a byte-order mark outranks the header. */
function toText(bytes: Uint8Array, contentType: string, isJson: boolean): string {
  const decoder = decoderFor(markedEncoding(bytes) ?? CHARSET.exec(contentType)?.[1])
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes)
  const json = isJson && asUtf8Json(bytes)
  if (json) return json
  // Streaming avoids a short cut in Node that reads windows-1252 as Latin-1, and so loses € and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8'
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  if (first === 0xfe && second === 0xff) return 'utf-16be'
}

function decoderFor(label: string | undefined): TextDecoder {
  try {
    return new TextDecoder(label)
  } catch {
    // Servers declare charsets that do not exist, such as "binary" and "utf8mb4".
    return new TextDecoder()
  }
}
