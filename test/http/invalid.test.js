// @vitest-environment node
import { createHttp } from 'pinia-offload/http'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { serve } from '../support/browser.js'

const invalid = (text) => ({
  name: 'OffloadError',
  code: 'INVALID_CALL',
  message: expect.stringContaining(text),
})
const cycle = {}
cycle.self = cycle

describe('bad input', () => {
  const reached = vi.fn((_, response) => response.end())
  let site, http
  beforeAll(async () => {
    site = await serve({ routes: { '*': reached } })
    http = createHttp({ baseURL: site.url })
  })
  afterAll(() => site.close())

  it.each([
    [{ workers: 0 }, '"workers" must be'],
    [{ concurrency: 1.5 }, '"concurrency" must be'],
    [{ balance: 'random' }, '"balance" must be'],
    [{ baseUrl: '/' }, 'unknown option "baseUrl"'],
    [{ withCredentials: true }, 'credentials'],
    ['/api', 'the options must be an object'],
  ])('makes createHttp(%j) throw', (options, text) => {
    expect(() => createHttp(options)).toThrow(expect.objectContaining(invalid(text)))
  })

  it.each([
    ['no URL', () => http.get(), '"url" must be a string or a URL'],
    ['a URL in place of a request', () => http.request('/a'), 'an object with a url'],
    ['a relative URL outside a page', () => createHttp().get('/a'), 'needs an absolute baseURL'],
    [
      'a URL with no scheme',
      () => createHttp().get(site.url.replace('http://127.0.0.1', 'localhost')),
      'scheme',
    ],
    ['a password in the URL', () => http.get(site.url.replace('//', '//a:b@')), 'Authorization header'],
    ['a misspelt option', () => http.get('/a', { param: {} }), 'unknown option "param"'],
    ['a method with a space', () => http.request({ url: '/a', method: 'GET /b' }), '"method" must be'],
    ['a negative timeout', () => http.get('/a', { timeout: -1 }), '"timeout" must be'],
    ['an unknown responseType', () => http.get('/a', { responseType: 'stream' }), '"arraybuffer"'],
    ['params as text', () => http.get('/a', { params: 'a=1' }), '"params" must be'],
    ['a nested parameter', () => http.get('/a', { params: { filter: { a: 1 } } }), 'parameter "filter"'],
    ['an invalid date', () => http.get('/a', { params: { at: new Date(NaN) } }), 'parameter "at"'],
    ['a line break in a header', () => http.get('/a', { headers: { A: 'b\r\nC: d' } }), 'header "A"'],
    ['a header outside Latin-1', () => http.get('/a', { headers: { A: '日本' } }), 'encodeURIComponent'],
    ['a promise as a header', () => http.get('/a', { headers: { A: Promise.resolve() } }), 'header "A"'],
    ['a body on GET', () => http.get('/a', { data: {} }), 'Move "data" to "params"'],
    ['a cycle', () => http.post('/a', cycle), 'circular'],
    ['a BigInt', () => http.post('/a', [1n]), 'BigInt'],
    ['a function as the body', () => http.post('/a', () => {}), 'it is a function'],
    ['a file inside JSON', () => http.post('/a', { photo: new File([], 'a') }), '"photo" is of type File'],
    ['a Set inside JSON', () => http.post('/a', { ids: new Set() }), '"ids" is of type Set'],
    ['a native transform', () => http.post('/a', {}, { transform: Object.keys }), 'bound or native'],
  ])('rejects %s before anything is sent', async (_, call, text) => {
    await expect(call()).rejects.toMatchObject(invalid(text))
    expect(reached).not.toHaveBeenCalled()
  })
})
