import type { Decoded, Incoming, Outgoing, Undecoded, WireBody, WireFile } from '../../protocol/http'
import { buffersIn } from '../buffers'
import { decode } from './decode'
import { sendWithFetch } from './fetch'
import { createMeter } from './progress'
import { sendWithXhr } from './xhr'
import type { Reply, Runtime, Task } from '../types'

/** The `http` runtime. A worker may be running many calls of `send`, or else one of `decode`. */
const http: Runtime = (host) => {
  const inFlight = new Map<number, AbortController>()

  return {
    async send(outgoing: Outgoing, task: Task): Promise<Reply<Incoming>> {
      const { id, body, raw, responseType, reportUpload, reportDownload, ...request } = outgoing
      const controller = new AbortController()
      const transport = reportUpload && 'XMLHttpRequest' in globalThis ? sendWithXhr : sendWithFetch
      let response
      inFlight.set(id, controller)
      try {
        response = await transport({
          ...request,
          body: toBody(body),
          signal: controller.signal,
          upload: reportUpload ? createMeter('upload', task) : undefined,
          download: reportDownload ? createMeter('download', task) : undefined,
        })
      } catch (error) {
        // Node says only "fetch failed", and keeps the reason in the cause.
        const { message, cause } = error as Error
        return { value: { networkError: (cause as Error | undefined)?.message || message } }
      } finally {
        inFlight.delete(id)
      }

      const { data: bytes, headers } = response
      const decoded = raw ? response : decode({ bytes, contentType: headers['content-type'], responseType })
      return { value: { ...response, ...decoded }, transfer: decoded.data === bytes ? [bytes] : [] }
    },

    cancel(id: number): Reply {
      inFlight.get(id)?.abort()
      return { value: undefined }
    },

    async decode(undecoded: Undecoded): Promise<Reply<Decoded>> {
      const { transform } = undecoded
      const decoded = decode(undecoded)
      if (transform !== undefined && !decoded.jsonError) {
        try {
          const apply = host.compile(transform) as (data: unknown) => unknown
          decoded.data = await apply(decoded.data)
        } catch (error) {
          throw host.explain(error, [transform])
        }
      }
      return { value: decoded, transfer: buffersIn(decoded.data) }
    },
  }
}

function toBody(body: WireBody | undefined): string | Blob | FormData | undefined {
  if (typeof body !== 'object') return body
  if (!Array.isArray(body)) return toBlob(body)
  const form = new FormData()
  for (const [name, value] of body) {
    if (typeof value === 'string') form.append(name, value)
    else form.append(name, toBlob(value), value.name ?? 'blob')
  }
  return form
}

function toBlob({ content, type }: WireFile): Blob {
  return new Blob([content], { type })
}

export default http
