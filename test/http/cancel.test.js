// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

describeEverywhere('queueing', (attempt) => {
  it('keeps six requests in flight on four workers, and gives each reply to its caller', async () => {
    const { names, mostHeld } = await attempt(async ({ http, server }) => {
      const calls = [...'abcdefgh'].map((name) => http.get(`/hold/${name}`))
      await server.arrived(...'abcdef')
      for (const name of 'fedcbahg') await server.release(name)
      return { names: (await Promise.all(calls)).map(({ data }) => data.name), ...(await server.log()) }
    })
    expect(names.join('')).toBe('abcdefgh')
    expect(mostHeld).toBe(6)
  })

  it('serves those that wait first in, first out, and skips one that was cancelled', async () => {
    const log = await attempt(async ({ client, server, failure }) => {
      const http = client({ concurrency: 1 })
      const controller = new AbortController()
      const calls = [...'abcde'].map((name) =>
        failure(http.get(`/hold/${name}`, name === 'c' ? { signal: controller.signal } : {})),
      )
      await server.arrived('a')
      controller.abort()
      await calls[2]
      await server.release(...'edcba')
      await Promise.all(calls)
      return server.log()
    })
    expect(log).toEqual({ arrivals: [...'abde'], mostHeld: 1 })
  })

  it('loses no slot to requests that fail, each in its own way', async () => {
    const outcomes = await attempt(async ({ client, failure }) => {
      const http = client({ concurrency: 2, workers: 2 })
      const kinds = [
        (n) => http.get('/reply', { params: { text: n } }),
        (n) => http.get('/reply', { params: { text: n }, transform: (text) => text }),
        () => http.get('/reply', { params: { status: 500 } }),
        () => http.get('/reply', { transform: () => Promise.reject(new RangeError()) }),
        () => http.get('/echo', { signal: AbortSignal.abort() }),
      ]
      const calls = Array.from({ length: 50 }, (_, n) => kinds[n % 5](n))
      return Promise.all(
        calls.map((call) =>
          call.then(
            ({ data }) => data,
            async () => (await failure(call)).name,
          ),
        ),
      )
    })
    const expected = (_, n) => [`${n}`, `${n}`, 'HttpError', 'RangeError', 'AbortError'][n % 5]
    expect(outcomes).toEqual(Array.from({ length: 50 }, expected))
  })
})

describeEverywhere('cancelling', (attempt) => {
  it.each(['hold', 'halves'])('closes /%s on abort, and spares a neighbour on the worker', async (route) => {
    const outcomes = await attempt(async ({ client, server, failure }, route) => {
      const http = client({ workers: 1 })
      const controller = new AbortController()
      const calls = [http.get(`/${route}/a`, { signal: controller.signal }), http.post('/hold/b')].map(
        failure,
      )
      await server.arrived('a', 'b')
      controller.abort('a reason of my own')
      await server.closed('a')
      await server.release('b')
      return Promise.all(calls)
    }, route)
    expect(outcomes).toMatchObject([{ name: 'AbortError' }, 'resolved'])
  })

  it('sends nothing for a request that is aborted before its worker has started', async () => {
    const result = await attempt(async ({ client, server, failure }) => {
      const http = client({ concurrency: 1 })
      const controller = new AbortController()
      const outcome = failure(http.get('/hold/a', { signal: controller.signal }))
      controller.abort()
      await http.get('/echo')
      return [(await outcome).name, (await server.log()).arrivals]
    })
    expect(result).toEqual(['AbortError', []])
  })

  it('closes the connection on timeout, and does not count time in the queue', async () => {
    const outcomes = await attempt(async ({ client, server, failure, holdTimers }) => {
      const fireTimer = holdTimers(77_777)
      const http = client({ timeout: 77_777, concurrency: 1 })
      const calls = [http.get('/hold/a'), http.get('/hold/b')].map(failure)
      await server.arrived('a')
      await fireTimer()
      await server.closed('a')
      await server.arrived('b')
      await server.release('b')
      return Promise.all(calls)
    })
    expect(outcomes).toMatchObject([{ name: 'TimeoutError' }, 'resolved'])
  })

  it("lets a request's timeout replace the client's", async () => {
    const outcomes = await attempt(({ client, failure }) => {
      const http = client({ timeout: 1 })
      return Promise.all([http.get('/hold/a'), http.get('/echo', { timeout: 0 })].map(failure))
    })
    expect(outcomes).toMatchObject([{ name: 'TimeoutError' }, 'resolved'])
  })

  it('rejects running and waiting requests on terminate, and serves later ones', async () => {
    const outcomes = await attempt(async ({ client, server, failure }) => {
      const http = client({ concurrency: 1 })
      const calls = [http.get('/hold/a'), http.get('/hold/b')].map(failure)
      await server.arrived('a')
      http.terminate()
      calls.push(failure(http.get('/echo')))
      await server.closed('a')
      return Promise.all(calls)
    })
    expect(outcomes).toMatchObject([{ name: 'AbortError' }, { name: 'AbortError' }, 'resolved'])
  })
})
