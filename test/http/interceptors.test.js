// @vitest-environment node
import { HttpError, createHttp } from 'pinia-offload/http'
import { afterEach, beforeEach, describe, expect, it } from 'vitest'
import { serve } from '../support/browser.js'
import { createApi } from './server.js'

describe('interceptors', () => {
  let site, http
  beforeEach(async () => {
    site = await serve({ routes: { '*': createApi() } })
    http = createHttp({ baseURL: `${site.url}api`, headers: { 'X-Trail': 'client' } })
  })
  afterEach(() => {
    http.terminate()
    return site.close()
  })

  const mark = (name) => (config) => {
    config.headers['X-Trail'] += ` ${name}`
    config.params[name] = 1
    return config
  }

  it('run in the order added, may be async, and change only their own request', async () => {
    http.interceptors.request.use(async (config) => mark('a')(config))
    http.interceptors.request.use(mark('b'))
    http.interceptors.response.use(async (response) => ({ ...response, data: [response.data] }))
    http.interceptors.response.use((response) => ({ ...response, data: response.data[0] }))
    const params = Object.freeze({ q: 0 })
    await http.get('/echo', { params })
    const { data } = await http.get('/echo', { params })
    expect([data.headers['x-trail'], data.url]).toEqual(['client a b', '/api/echo?q=0&a=1&b=1'])
  })

  it('can be ejected', async () => {
    const id = http.interceptors.request.use(mark('a'))
    http.interceptors.request.use(mark('b'))
    const earlier = http.get('/echo')
    http.interceptors.request.eject(id)
    const trails = (await Promise.all([earlier, http.get('/echo')])).map(
      ({ data }) => data.headers['x-trail'],
    )
    expect(trails).toEqual(['client a b', 'client b'])
  })

  it('can refresh a token and try again, with only one slot', async () => {
    http = createHttp({ baseURL: `${site.url}api`, concurrency: 1 })
    let token = 'stale'
    http.interceptors.request.use((config) => {
      config.headers.Authorization = `Bearer ${token}`
      return config
    })
    http.interceptors.response.use(null, async (error) => {
      if (!(error instanceof HttpError) || error.response?.status !== 401 || error.config.meta.retried)
        throw error
      token = 'fresh'
      return http.request({ ...error.config, meta: { retried: true } })
    })
    expect((await http.post('/guarded', new Uint8Array(1))).data).toEqual({ allowed: true })
  })

  it("pass a request step's error to later error handlers", async () => {
    const fault = new Error('no token')
    http.interceptors.request.use(() => Promise.reject(fault))
    http.interceptors.response.use(null, (error) => Promise.reject([error]))
    await expect(http.get('/echo')).rejects.toEqual([fault])

    http.interceptors.request.use(null, () => ({ url: `${site.url}api/echo/recovered` }))
    expect((await http.get('/echo')).data.url).toBe('/api/echo/recovered')
  })

  it('do not hold up abort or terminate', async () => {
    http.interceptors.request.use(() => new Promise(() => {}))
    const controller = new AbortController()
    const [aborted, terminated] = [http.get('/echo', { signal: controller.signal }), http.get('/echo')]
    controller.abort()
    await expect(aborted).rejects.toMatchObject({ name: 'AbortError' })
    http.terminate()
    await expect(terminated).rejects.toMatchObject({ name: 'AbortError' })
  })

  it('must be functions, and return the request', async () => {
    expect(() => http.interceptors.response.use({})).toThrow('an interceptor must be a function')
    http.interceptors.request.use(() => {})
    await expect(http.get('/echo')).rejects.toThrow(/request interceptor's result.*but is undefined/)
  })

  it('keep a token out of a logged error', async () => {
    const error = await http.get('/guarded', { headers: { Authorization: 'secret' } }).catch((error) => error)
    expect(error.config.headers.Authorization).toBe('secret')
    expect(JSON.stringify(error)).not.toContain('secret')
  })
})
