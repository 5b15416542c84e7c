// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

/** More than the buffers of a loopback socket hold, so that an upload stalls until the server reads. */
const SIZE = 32 * 1024 * 1024

describeEverywhere('progress', (attempt) => {
  it.each(['bytes', 'form'])('follows an upload of %s over HTTP/1.1 as the server reads it', async (kind) => {
    const { events, data } = await attempt(
      async ({ http, server }, size, kind) => {
        const form = new FormData()
        form.append('file', new File([new Uint8Array(size)], 'big.bin'))
        const events = []
        // The server reads nothing until the first event, so that event cannot have been made up afterwards.
        const onUploadProgress = (event) => events.push(event) === 1 && server.release('a')
        const { data } = await http.post('/sink/a', kind === 'form' ? form : new Uint8Array(size), {
          onUploadProgress,
        })
        return { events, data }
      },
      SIZE,
      kind,
    )
    const loaded = events.map((event) => event.loaded)
    expect(data.httpVersion).toBe('1.1')
    expect(data.size).toBeGreaterThanOrEqual(SIZE)
    expect(events[0].progress).toBeGreaterThan(0)
    expect(events[0].progress).toBeLessThan(0.9)
    expect(loaded).toEqual([...new Set(loaded)].sort((a, b) => a - b))
    expect(events.at(-1)).toEqual({ loaded: data.size, total: data.size, progress: 1 })
  })

  it('cancels an upload half way', async () => {
    const error = await attempt(async ({ http, server, failure }, size) => {
      const controller = new AbortController()
      const options = { signal: controller.signal, onUploadProgress() {} }
      const outcome = failure(http.post('/swallow/a', new Uint8Array(size), options))
      await server.arrived('a')
      controller.abort()
      await server.release('a')
      await server.closed('a')
      return outcome
    }, SIZE)
    expect(error.name).toBe('AbortError')
  })

  it('reports a broken upload as a network failure', async () => {
    const error = await attempt(({ http, failure }) =>
      failure(http.post('/drop', 'a', { onUploadProgress() {} })),
    )
    expect(error.code).toBe('NETWORK_FAILED')
  })

  it.each([
    ['a Content-Length', true, false],
    ['no Content-Length', false, false],
    ['a Content-Length, after an upload', true, true],
  ])('follows a download with %s', async (_, sized, upload) => {
    const { events, length } = await attempt(
      async ({ http, server }, sized, upload) => {
        const events = []
        const { data } = await http.post('/halves/a', 'body', {
          params: sized ? { sized } : {},
          onDownloadProgress: (event) => events.push(event) === 1 && server.release('a'),
          onUploadProgress: upload ? () => {} : undefined,
        })
        return { events, length: data.length }
      },
      sized,
      upload,
    )
    expect(length).toBe(20_000)
    expect(events[0].loaded).toBeLessThanOrEqual(10_000)
    expect(events[0].total).toBe(sized ? 20_000 : undefined)
    expect(events.at(-1)).toEqual({ loaded: 20_000, total: 20_000, progress: 1 })
  })

  it('does not take the compressed length for the total', async () => {
    const events = await attempt(async ({ http }) => {
      const events = []
      const params = { text: 'a', repeat: 1e6, encoding: 'gzip', type: 'text/plain' }
      await http.get('/reply', { params, onDownloadProgress: (event) => events.push(event) })
      return events
    })
    expect(events.pop()).toEqual({ loaded: 1e6, total: 1e6, progress: 1 })
    expect(events.filter((event) => event.total !== undefined)).toEqual([])
  })

  it('fails the request, and closes it, when a callback throws', async () => {
    const error = await attempt(async ({ http, server, failure }) => {
      const onDownloadProgress = () => {
        throw new RangeError('too big')
      }
      const error = await failure(http.get('/halves/a', { onDownloadProgress }))
      await server.closed('a')
      return error
    })
    expect(error).toMatchObject({ name: 'RangeError', message: 'too big' })
  })
})
