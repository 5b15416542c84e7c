// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from './everywhere.js'

const rows = { type: 'application/json', text: '[1,2,3]' }

describeEverywhere('transform', (attempt) => {
  it('runs in a worker, and may be async or a method', async () => {
    const results = await attempt(async ({ http }, params) => {
      globalThis.onMainThread = true
      const calls = [
        http.get('/reply', { params, transform: (data) => [data.length, 'onMainThread' in globalThis] }),
        http.get('/reply', {
          params,
          async transform(data) {
            return data.at(-1)
          },
        }),
        http.get('/reply', { params, responseType: 'blob', transform: (blob) => blob.text() }),
      ]
      return (await Promise.all(calls)).map(({ data }) => data)
    }, rows)
    expect(results).toEqual([[3, false], 3, '[1,2,3]'])
  })

  it('moves binary results out of the worker', async () => {
    const result = await attempt(async ({ http }, params) => {
      const keep = (data) => ({ values: (globalThis.kept = Float64Array.from(data)) })
      const { data } = await http.get('/reply', { params, transform: keep })
      const left = await http.get('/reply', { params, transform: () => globalThis.kept.length })
      return [[...data.values], left.data]
    }, rows)
    expect(result).toEqual([[1, 2, 3], 0])
  })

  it('runs only on a reply that is accepted and parses', async () => {
    const outcomes = await attempt(({ http, failure }, params) => {
      const transform = () => Promise.reject(new RangeError('ran'))
      const calls = [
        http.get('/reply', { params: { ...params, status: 400 }, transform }),
        http.get('/reply', { params: { ...params, text: '[' }, transform }),
        http.get('/reply', { params: { ...params, status: 400 }, transform, validateStatus: () => true }),
      ]
      return Promise.all(calls.map(failure))
    }, rows)
    expect(outcomes).toMatchObject([
      { code: 'BAD_STATUS', response: { data: [1, 2, 3] } },
      { code: 'INVALID_JSON' },
      { name: 'RangeError', message: 'ran' },
    ])
  })

  it('explains a variable from outside, and a result that cannot cross', async () => {
    const outcomes = await attempt(({ http, failure }, params) => {
      const transforms = [() => params.type, () => () => {}]
      return Promise.all(transforms.map((transform) => failure(http.get('/reply', { params, transform }))))
    }, rows)
    expect(outcomes).toMatchObject([
      { code: 'MISSING_SCOPE', message: expect.stringMatching(/^"params" .*inside the transform[^(]*$/) },
      { code: 'NOT_CLONEABLE' },
    ])
  })

  it('is not kept waiting by long polls', async () => {
    const length = await attempt(async ({ http, server, failure }, params) => {
      for (const name of 'abcde') failure(http.get(`/hold/${name}`))
      await server.arrived(...'abcde')
      return (await http.get('/reply', { params, transform: (data) => data.length })).data
    }, rows)
    expect(length).toBe(3)
  })

  it.each([
    ['an abort', 'AbortError'],
    ['its timeout', 'TimeoutError'],
    ['the built-in limit', 'TimeoutError'],
  ])('is stopped by %s when it loops, and harms no other request', async (how, name) => {
    const outcomes = await attempt(async ({ client, server, failure, holdTimers, otherOrigin }, how) => {
      const timeout = how === 'its timeout' ? 77_777 : 0
      const fireTimer = holdTimers(timeout || 30_000)
      const http = client({ workers: 1, concurrency: 3 })
      const controller = new AbortController()
      const [early, late] = ['early', 'late'].map((name) => failure(http.post(`/hold/${name}`)))
      const looping = failure(
        http.get('/reply', {
          params: { text: `${otherOrigin}api/fire/arrived/loop` },
          signal: controller.signal,
          timeout,
          async transform(url) {
            await fetch(url)
            for (;;);
          },
        }),
      )
      await server.arrived('early', 'late', 'loop')
      await server.release('early')
      await early

      if (how === 'an abort') controller.abort()
      else await fireTimer()
      // This needs the place of the looping worker, so it ends only after that one has been replaced.
      const next = await failure(http.get('/echo', { transform: () => 1 }))
      await server.release('late')
      return Promise.all([looping, early, late, next])
    }, how)
    expect(outcomes).toMatchObject([{ name }, 'resolved', 'resolved', 'resolved'])
  })
})
