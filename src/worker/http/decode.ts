import type { Decoded, Undecoded } from '../../protocol/http'

const JSON_TYPE = /[/+]json$/
const TEXT_TYPE = /^$|^text\/|[/+-](xml|yaml|javascript|ndjson|jsonl|urlencoded)$/
const CHARSET = /;\s*charset\s*=\s*["']?([^\s"';,]+)/i

/** Turns the bytes of a reply into what `responseType`, or else the reply's own type, asks for. */
export function decode({ bytes, contentType = '', responseType }: Undecoded): Decoded {
  if (!responseType && !bytes.byteLength) return { data: null }
  const type = responseType ?? typeFor(contentType)
  if (type === 'arraybuffer') return { data: bytes }
  if (type === 'blob') return { data: new Blob([bytes], { type: contentType }) }

  const text = toText(new Uint8Array(bytes), contentType)
  if (type === 'text') return { data: text }
  try {
    return { data: /\S/.test(text) ? JSON.parse(text) : null }
  } catch (error) {
    return { data: text, jsonError: error as Error }
  }
}

function typeFor(contentType: string): Undecoded['responseType'] {
  // A header that a server sent twice arrives joined by a comma.
  const mediaType = contentType.split(/[;,]/)[0].trim().toLowerCase()
  if (JSON_TYPE.test(mediaType)) return 'json'
  return TEXT_TYPE.test(mediaType) ? 'text' : 'arraybuffer'
}

/** `Response.text()` would read everything as UTF-8. As for a page, a byte-order mark outranks the header. */
function toText(bytes: Uint8Array, contentType: string): string {
  const decoder = decoderFor(markedEncoding(bytes) ?? CHARSET.exec(contentType)?.[1])
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes)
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
