// @vitest-environment node
import { expect, it } from 'vitest'
import { describeInPages } from './everywhere.js'

describeInPages('on a page', (attempt, browser) => {
  it('resolves relative URLs against where the page is now', async () => {
    const urls = await attempt(async ({ client }) => {
      const [plain, based] = [client({ baseURL: undefined }), client({ baseURL: 'v1' })]
      const calls = [plain.get('/api/echo'), plain.get('../api/echo/up')]
      history.pushState(null, '', '/api/echo/page')
      calls.push(plain.get('sibling'), based.get('/rows'))
      history.replaceState(null, '', '/app/page')
      return (await Promise.all(calls)).map(({ data }) => data.url)
    })
    expect(urls).toEqual(['/api/echo', '/api/echo/up', '/api/echo/sibling', '/api/echo/v1/rows'])
  })

  it.each([false, true])('sends cookies as credentials says (upload progress: %s)', async (progress) => {
    const cookies = await attempt(async ({ http, otherOrigin }, progress) => {
      await http.post('/login/abc')
      const cookie = async (url, credentials) => {
        const { data } = await http.post(url, 'a', {
          credentials,
          ...(progress && { onUploadProgress() {} }),
        })
        return data.headers.cookie ?? 'none'
      }
      const other = `${otherOrigin}api/echo`
      return Promise.all([cookie('/echo'), cookie(other), cookie(other, 'include'), cookie(other, 'omit')])
    }, progress)
    expect(cookies).toEqual(['session=abc', 'none', 'session=abc', 'none'])
  })

  it('never sends cookies under omit, and refuses where it would have to', async () => {
    const [headers, refusal] = await attempt(async ({ http, client, failure }) => {
      await http.post('/login/abc')
      const anonymous = client({ credentials: 'omit' })
      const refusal = await failure(anonymous.post('/echo', 'a', { onUploadProgress() {} }))
      return [(await anonymous.get('/echo')).data.headers, refusal]
    })
    expect(headers).not.toHaveProperty('cookie')
    expect(refusal).toMatchObject({ code: 'INVALID_CALL', message: expect.stringContaining('cookies') })
  })

  it('sends Origin as the page would, and at most the origin as Referer', async () => {
    const [origin, headers] = await attempt(async ({ http }) => [
      location.origin,
      (await http.post('/echo', 'a')).data.headers,
    ])
    expect(headers.origin).toBe(origin)
    expect([undefined, `${origin}/`]).toContain(headers.referer)
  })

  // Under WebDriver, WebKit browses in private, with no cache.
  it.skipIf(browser === 'webkit')('uses the HTTP cache as `cache` says', async () => {
    const hits = await attempt(async ({ http }) => {
      const hits = []
      for (const cache of [undefined, undefined, 'no-store'])
        hits.push((await http.get('/cached', { cache })).data)
      return hits
    })
    expect(hits).toEqual([1, 1, 2])
  })

  it('points to CORS when another origin withholds its reply', async () => {
    const error = await attempt(({ http, failure, otherOrigin }) =>
      failure(http.get(`${otherOrigin}api/echo?noCors=1`)),
    )
    expect(error).toMatchObject({ code: 'NETWORK_FAILED', message: expect.stringContaining('CORS') })
  })

  it.each([
    ['least-busy', [0, 1, 0, 1, 1]],
    ['round-robin', [0, 1, 0, 1, 0]],
  ])('spreads requests by %s', async (balance, expected) => {
    const used = await attempt(async ({ client, server, failure, watchWorkers }, balance) => {
      const seen = watchWorkers()
      const http = client({ workers: 3, balance })
      const calls = {}
      for (const name of 'abcde') {
        if (name === 'e') await Promise.all([server.release('b'), calls.b])
        calls[name] = failure(http.get(`/hold/${name}`))
        await server.arrived(name)
      }
      return seen.requests
    }, balance)
    expect(used).toEqual(expected)
  })

  it('starts workers on demand, and no more than `workers`', async () => {
    const counts = await attempt(async ({ client, watchWorkers }) => {
      const seen = watchWorkers()
      const http = client()
      const get = () => http.get('/echo', { transform: (data) => data.url })
      const counts = [seen.workers.length]
      for (let i = 0; i < 3; i++) await get()
      counts.push(seen.workers.length)
      await Promise.all(Array.from({ length: 30 }, get))
      return [...counts, seen.workers.length]
    })
    expect(counts).toEqual([0, 1, 4])
  })

  it('fails the requests of a worker that dies, and carries on with a new one', async () => {
    const outcomes = await attempt(async ({ client, server, failure, watchWorkers }) => {
      const seen = watchWorkers()
      const http = client({ workers: 1, concurrency: 2 })
      const calls = ['/hold/a', '/hold/b', '/echo'].map((url) => failure(http.get(url)))
      await server.arrived('a', 'b')
      seen.workers[0].dispatchEvent(new ErrorEvent('error', { message: 'out of memory' }))
      return Promise.all(calls)
    })
    expect(outcomes).toMatchObject([{ code: 'WORKER_FAILED' }, { code: 'WORKER_FAILED' }, 'resolved'])
  })
})
