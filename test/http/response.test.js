// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

const json = 'application/json'
const hex = (text, encoding) => Buffer.from(text, encoding).toString('hex')

describeEverywhere('how a reply is read', (attempt, where) => {
  const read = (params, options) =>
    attempt(
      async ({ http }, params, options) => (await http.get('/reply', { params, ...options })).data,
      params,
      options,
    )
  const failureOf = (url, options) =>
    attempt(({ http, failure }, url, options) => failure(http.get(url, options ?? {})), url, options)

  it('resolves to data, status, statusText and headers', async () => {
    const params = { status: 201, type: json, text: '{"a":1}' }
    expect(await attempt(({ http }, params) => http.get('/reply', { params }), params)).toEqual({
      data: { a: 1 },
      status: 201,
      statusText: 'Created',
      headers: expect.objectContaining({ 'content-type': json, 'x-mixed-case': 'a: b' }),
    })
  })

  it.each([
    ['an empty 204', { status: 204, type: json }, null],
    ['an empty 200', { type: json }, null],
    ['a blank JSON body', { type: json, text: '\n' }, null],
    ['a +json type', { type: 'Application/Problem+JSON; charset=utf-8', text: '[1]' }, [1]],
    ['a UTF-8 byte-order mark', { type: json, text: '\ufeff["é"]' }, ['é']],
    ['a UTF-16 byte-order mark', { type: json, hex: hex('\ufeff["é"]', 'utf16le') }, ['é']],
    ['a mark that contradicts the header', { type: 'text/plain; charset=latin1', text: '\ufeffé' }, 'é'],
    ['ISO-8859-1', { type: `${json}; charset=ISO-8859-1`, hex: hex('"é"', 'latin1') }, 'é'],
    ['UTF-8 JSON labelled ISO-8859-1', { type: `${json}; charset=ISO-8859-1`, text: '"é"' }, 'é'],
    ['UTF-8 JSON labelled UTF-16', { type: `${json}; charset=utf-16`, text: '"é"' }, 'é'],
    [
      'UTF-8 JSON lines labelled Latin-1',
      { type: 'application/x-ndjson; charset=latin1', text: '"é"' },
      '"é"',
    ],
    ['UTF-16 JSON with no mark', { type: `${json}; charset=utf-16le`, hex: hex('"a"', 'utf16le') }, 'a'],
    [
      'text by its label, though it could be UTF-8',
      { type: 'text/plain; charset=latin1', hex: 'c3a9' },
      'Ã©',
    ],
    ['windows-1252', { type: 'text/plain; charset="windows-1252"', hex: '8093' }, '€“'],
    ['Shift_JIS', { type: 'text/csv;charset=Shift_JIS', hex: '93fa967b' }, '日本'],
    ['a charset that does not exist', { type: 'text/plain; charset=utf8mb4', text: 'é' }, 'é'],
    ['gzip', { type: json, text: '[1]', encoding: 'gzip' }, [1]],
    ['no Content-Length', { type: json, text: '[1]', chunked: true }, [1]],
    ['no Content-Type', { text: 'plain' }, 'plain'],
    ['text that looks like JSON', { type: 'text/plain', text: '123' }, '123'],
    ['XML', { type: 'application/atom+xml', text: '<a/>' }, '<a/>'],
  ])('reads %s', async (_, params, data) => {
    expect(await read(params)).toEqual(data)
  })

  it('lets responseType overrule the Content-Type', async () => {
    expect(await read({ type: 'text/html', text: '[1]' }, { responseType: 'json' })).toEqual([1])
    expect(await read({ type: json, text: '[1' }, { responseType: 'text' })).toBe('[1')
    expect(await read({ type: 'text/html; charset=latin1', text: '"é"' }, { responseType: 'json' })).toBe('é')
    expect(await read({ status: 204 }, { responseType: 'text' })).toBe('')
  })

  it.runIf(where === 'node')('keeps every Set-Cookie header', async () => {
    const { headers } = await attempt(({ http }) => http.get('/cookies'))
    expect(headers['set-cookie']).toBe('a=1; Path=/, b=2')
  })

  it('gives the headers and no data for HEAD', async () => {
    const params = { type: json, text: '[1]' }
    const response = await attempt(({ http }, params) => http.head('/reply', { params }), params)
    expect(response).toMatchObject({ data: null, headers: { 'content-length': '3' } })
  })

  it('gives binary replies as an ArrayBuffer or as a Blob that outlives the workers', async () => {
    const result = await attempt(async ({ http }) => {
      const params = { type: 'image/png', hex: '00ff80' }
      const { data: buffer } = await http.get('/reply', { params })
      const { data: blob } = await http.get('/reply', { params, responseType: 'blob' })
      http.terminate()
      const bytes = [buffer, await blob.arrayBuffer()].map((each) => [...new Uint8Array(each)])
      return [buffer instanceof ArrayBuffer, blob.type, ...bytes]
    })
    expect(result).toEqual([true, 'image/png', [0, 255, 128], [0, 255, 128]])
  })

  it.each([404, 500])('rejects a %i with an HttpError that has the parsed body', async (status) => {
    const error = await failureOf('/reply', { params: { status, type: json, text: '{"why":"secret"}' } })
    expect(error).toMatchObject({ name: 'HttpError', isHttpError: true, code: 'BAD_STATUS' })
    expect(error.response).toMatchObject({ status, data: { why: 'secret' } })
    expect(error.message).toMatch(new RegExp(`^GET http://.*/api/reply was answered with ${status}`))
    expect(error.message).not.toContain('secret')
  })

  it('reports the status, not the JSON, when an error page is mislabelled', async () => {
    const error = await failureOf('/reply', { params: { status: 502, type: json, text: '<html>' } })
    expect(error).toMatchObject({ code: 'BAD_STATUS', response: { data: '<html>' } })
  })

  it('reports malformed JSON with the text that came', async () => {
    const error = await failureOf('/reply', { params: { type: json, text: '{"a":' } })
    expect(error).toMatchObject({ code: 'INVALID_JSON', response: { status: 200, data: '{"a":' } })
  })

  it.each(['/drop', '/truncated'])('reports %s as a network failure', async (url) => {
    const error = await failureOf(url)
    expect(error).toMatchObject({ isHttpError: true, code: 'NETWORK_FAILED' })
    expect(error.response).toBeUndefined()
  })

  it('lets validateStatus, which may close over variables, accept and refuse', async () => {
    const outcomes = await attempt(({ http, failure }) => {
      const accepted = [404]
      const validateStatus = (status) => accepted.includes(status)
      return Promise.all(
        [404, 200].map((status) => failure(http.get('/reply', { params: { status }, validateStatus }))),
      )
    })
    expect(outcomes).toMatchObject(['resolved', { code: 'BAD_STATUS' }])
  })
})
