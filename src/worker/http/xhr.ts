import { expectedSize, type Transport } from './transport'

/**
 * The transport for uploads with progress in a browser. There fetch can only count a streamed body, which
 * Chromium refuses over HTTP/1.1 and Firefox does not send at all.
 */
export const sendWithXhr: Transport = ({
  url,
  method,
  headers,
  body,
  credentials,
  signal,
  upload,
  download,
}) =>
  new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest()
    xhr.open(method, url)
    xhr.responseType = 'arraybuffer'
    xhr.withCredentials = credentials === 'include'
    for (const [name, value] of headers) xhr.setRequestHeader(name, value)

    xhr.upload.onprogress = ({ loaded, total }) => upload?.update(loaded, total)
    xhr.upload.onload = ({ loaded }) => upload?.finish(loaded)
    xhr.onprogress = ({ loaded }) => download?.update(loaded, expectedSize(headersOf(xhr), loaded))
    xhr.onload = () => {
      const data: ArrayBuffer = xhr.response ?? new ArrayBuffer(0)
      download?.finish(data.byteLength)
      resolve({ data, status: xhr.status, statusText: xhr.statusText, headers: headersOf(xhr) })
    }
    xhr.onerror = xhr.onabort = () => reject(new TypeError('The upload failed'))
    signal.addEventListener('abort', () => xhr.abort())
    xhr.send(body)
  })

function headersOf(xhr: XMLHttpRequest): Record<string, string> {
  const lines = xhr.getAllResponseHeaders().matchAll(/^([^:\r\n]+): ?(.*)/gm)
  return Object.fromEntries(Array.from(lines, ([, name, value]) => [name.toLowerCase(), value]))
}
