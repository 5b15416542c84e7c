// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

describeEverywhere('what a request sends', (attempt) => {
  it('uses the method that each helper is named for', async () => {
    const methods = await attempt(async ({ http }) => {
      const calls = ['get', 'delete', 'post', 'put', 'patch'].map((name) => http[name]('/echo'))
      calls.push(http.request({ url: '/echo' }), http.request({ url: '/echo', method: 'patch' }))
      return (await Promise.all(calls)).map(({ data }) => data.method)
    })
    expect(methods).toEqual(['GET', 'DELETE', 'POST', 'PUT', 'PATCH', 'GET', 'PATCH'])
  })

  it('appends a URL to baseURL, and never lets a path change the origin', async () => {
    const urls = await attempt(async ({ client, origin, otherOrigin }) => {
      const http = client({ baseURL: `${origin}api/echo/?key=1` })
      const paths = ['a', '/a?b=2#c', '', 'users:search', '//localhost/a', new URL(`${otherOrigin}api/echo`)]
      return Promise.all(paths.map(async (path) => (await http.get(path)).data.url))
    })
    expect(urls).toEqual([
      '/api/echo/a?key=1',
      '/api/echo/a?key=1&b=2',
      '/api/echo/?key=1',
      '/api/echo/users:search?key=1',
      '/api/echo/localhost/a?key=1',
      '/api/echo',
    ])
  })

  it('encodes params and leaves the existing query as it is', async () => {
    const urls = await attempt(async ({ http, reactive, ref }) => {
      const all = [
        { 'a&b': 'c=d #e+é', ids: [1, null, 2], no: undefined, zero: 0, off: false, empty: '' },
        { at: new Date(0), page: ref(2), tags: reactive(['x']) },
        new URLSearchParams('a=1&b=2&a=3'),
        {},
      ]
      return Promise.all(
        all.map(async (params) => (await http.get('/echo?sig=a,b~&x#top', { params })).data.url),
      )
    })
    expect(urls).toEqual([
      '/api/echo?sig=a,b~&x&a%26b=c%3Dd%20%23e%2B%C3%A9&ids=1&ids=2&zero=0&off=false&empty=',
      '/api/echo?sig=a,b~&x&at=1970-01-01T00%3A00%3A00.000Z&page=2&tags=x',
      '/api/echo?sig=a,b~&x&a=1&b=2&a=3',
      '/api/echo?sig=a,b~&x',
    ])
  })

  it("merges a request's headers over the client's, in any case", async () => {
    const headers = await attempt(async ({ client }) => {
      const http = client({ headers: new Headers({ 'X-Kept': 'a', 'X-Changed': 'b', 'X-Removed': 'c' }) })
      return (await http.get('/echo', { headers: { 'X-CHANGED': 2, 'X-Removed': null } })).data.headers
    })
    expect(headers).toMatchObject({
      'x-kept': 'a',
      'x-changed': '2',
      accept: 'application/json, text/plain, */*',
    })
    expect(headers).not.toHaveProperty('x-removed')
  })

  it('sends reactive objects, refs and toJSON results as JSON', async () => {
    const echo = await attempt(async ({ http, reactive, ref, shallowReactive }) => {
      const state = reactive({ rows: [{ id: 1 }, ref(2)], count: ref(3), at: new Date(0) })
      state.rows = state.rows.filter(Boolean)
      const data = { state, inner: shallowReactive({ name: ref('é') }), own: { toJSON: () => 'mine' } }
      return (await http.post('/echo', ref(data))).data
    })
    expect(echo.headers['content-type']).toBe('application/json')
    expect(JSON.parse(echo.text)).toEqual({
      state: { rows: [{ id: 1 }, 2], count: 3, at: '1970-01-01T00:00:00.000Z' },
      inner: { name: 'é' },
      own: 'mine',
    })
  })

  it.each([false, true])('sends each kind of body with its type (upload progress: %s)', async (progress) => {
    const sent = await attempt(async ({ http }, progress) => {
      const bytes = new TextEncoder().encode('abcd')
      const bodies = [
        'héllo',
        new URLSearchParams({ a: 'b c' }),
        new Blob(['<a/>'], { type: 'text/xml' }),
        bytes.buffer,
        bytes.subarray(1, 3),
        0,
        false,
        null,
      ]
      const options = progress ? { onUploadProgress() {} } : {}
      const replies = await Promise.all(bodies.map((body) => http.post('/echo', body, options)))
      return [bytes.length, ...replies.map(({ data }) => `${data.headers['content-type']} ${data.text}`)]
    }, progress)
    expect(sent).toEqual([
      4,
      'text/plain;charset=UTF-8 héllo',
      'application/x-www-form-urlencoded;charset=UTF-8 a=b+c',
      'text/xml <a/>',
      'application/octet-stream abcd',
      'application/octet-stream bc',
      'application/json 0',
      'application/json false',
      'undefined ',
    ])
  })

  it.each([false, true])('sends FormData with files (upload progress: %s)', async (progress) => {
    const form = await attempt(async ({ http }, progress) => {
      const form = new FormData()
      form.append('tag', 'a')
      form.append('file', new File(['1,2'], 'é.csv', { type: 'text/csv' }))
      form.append('tag', 'b')
      // Without a boundary this header would make the body unreadable, and yet many apps set it.
      const headers = { 'Content-Type': 'multipart/form-data' }
      return (await http.post('/echo', form, { headers, ...(progress && { onUploadProgress() {} }) })).data
        .form
    }, progress)
    expect(form).toEqual([
      ['tag', 'a'],
      ['file', { name: 'é.csv', type: 'text/csv', text: '1,2' }],
      ['tag', 'b'],
    ])
  })

  it('keeps a Content-Type of your own, and encodes an object as a form when it says so', async () => {
    const sent = await attempt(async ({ http }) => {
      const types = ['application/merge-patch+json', 'application/x-www-form-urlencoded']
      const send = (type) => http.delete('/echo', { data: { a: [1, 2] }, headers: { 'Content-Type': type } })
      return (await Promise.all(types.map(send))).map(({ data }) => [data.headers['content-type'], data.text])
    })
    expect(sent).toEqual([
      ['application/merge-patch+json', '{"a":[1,2]}'],
      ['application/x-www-form-urlencoded', 'a=1&a=2'],
    ])
  })

  it.each([false, true])('sends no Content-Type when it is null (upload progress: %s)', async (progress) => {
    const sent = await attempt(async ({ client }, progress) => {
      const http = client({ headers: { 'Content-Type': null } })
      const options = progress ? { onUploadProgress() {} } : {}
      const blob = new Blob(['<a/>'], { type: 'text/xml' })
      const form = new FormData()
      form.append('a', '1')
      const bodies = ['é', { a: 1 }, new URLSearchParams('a=1'), blob, new Uint8Array([65])]
      const replies = await Promise.all(bodies.map((body) => http.put('/echo', body, options)))
      return [
        replies.map(({ data }) => `${data.headers['content-type']} ${data.text}`),
        (await http.put('/echo', form, options)).data.form,
        (await http.put('/echo', {}, { headers: { 'content-type': undefined } })).data.headers[
          'content-type'
        ],
      ]
    }, progress)
    expect(sent).toEqual([
      ['undefined é', 'undefined {"a":1}', 'undefined a=1', 'undefined <a/>', 'undefined A'],
      [['a', '1']],
      'application/json',
    ])
  })

  it('sends an object as multipart when the Content-Type says so, in any case', async () => {
    const sent = await attempt(async ({ http, reactive, ref }) => {
      const send = async (data, type) =>
        (await http.post('/echo', data, { headers: { 'Content-Type': type } })).data
      const files = [new File(['1'], 'a.csv', { type: 'text/csv' }), new Uint8Array([65])]
      return [
        (await send(reactive({ n: ref(1), no: null, at: new Date(0), files }), 'multipart/form-data')).form,
        (await send(new URLSearchParams('a=1'), 'Multipart/Form-Data; boundary=mine')).form,
        (await send({ a: 1 }, 'Application/X-WWW-Form-Urlencoded')).text,
      ]
    })
    expect(sent).toEqual([
      [
        ['n', '1'],
        ['at', '1970-01-01T00:00:00.000Z'],
        ['files', { name: 'a.csv', type: 'text/csv', text: '1' }],
        ['files', { name: 'blob', type: 'application/octet-stream', text: 'A' }],
      ],
      [['a', '1']],
      'a=1',
    ])
  })

  it.each([
    [[1], 'multipart/form-data', '(Array) cannot be sent as multipart/form-data'],
    [[1], 'application/x-www-form-urlencoded', '(Array) cannot be sent as application/x-www'],
    [{ a: 1 }, 'multipart/mixed', '(Object) cannot be sent as multipart/mixed'],
    [{ a: { b: 1 } }, 'multipart/form-data', 'the parameter "a" must be'],
  ])('refuses %j as %s, rather than send JSON under that type', async (data, type, message) => {
    const error = await attempt(
      ({ http, failure }, data, type) =>
        failure(http.post('/echo', data, { headers: { 'content-type': type } })),
      data,
      type,
    )
    expect(error).toMatchObject({ code: 'INVALID_CALL', message: expect.stringContaining(message) })
  })

  it('sends the data as it was when the call was made', async () => {
    const sent = await attempt(async ({ http }) => {
      http.interceptors.request.use((config) => config)
      const draft = { text: 'first' }
      const bytes = new Uint8Array([65])
      const calls = [http.post('/echo', draft), http.post('/echo', bytes)]
      draft.text = ''
      bytes[0] = 66
      return (await Promise.all(calls)).map(({ data }) => data.text)
    })
    expect(sent).toEqual(['{"text":"first"}', 'A'])
  })

  it.each([false, true])('follows redirects (upload progress: %s)', async (progress) => {
    const seen = await attempt(async ({ http }, progress) => {
      const options = progress ? { onUploadProgress() {} } : {}
      const send = (status) =>
        http.post('/redirect', 'body', { params: { status, to: '/api/echo' }, ...options })
      return (await Promise.all([302, 307].map(send))).map(({ status, data }) => [
        status,
        data.method,
        data.text,
      ])
    }, progress)
    expect(seen).toEqual([
      [200, 'GET', ''],
      [200, 'POST', 'body'],
    ])
  })
})
