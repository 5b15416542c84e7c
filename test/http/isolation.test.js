// @vitest-environment node
import { configure, run } from 'pinia-offload/core'
import { createHttp } from 'pinia-offload/http'
import { expect, it, onTestFinished } from 'vitest'
import { bundle, describeInBrowsers, serve } from '../support/browser.js'
import { createApi } from './server.js'

it('does not hold up the default pool with a slow request', async () => {
  const site = await serve({ routes: { '*': createApi() } })
  const http = createHttp({ baseURL: `${site.url}api` })
  onTestFinished(() => (http.terminate(), site.close()))
  configure({ size: 1 })

  const slow = http.get('/hold/slow')
  await http.get('/wait/arrived/slow')
  expect(await run(() => 'not held up')).toBe('not held up')
  await http.get('/fire/release/slow')
  expect((await slow).data).toEqual({ name: 'slow' })
})

it('is not shipped with the other entries', async () => {
  const shipsClient = async (entry) =>
    (await bundle({ contents: `export * from '${entry}'` })).includes('reportUpload')
  const entries = ['pinia-offload/http', 'pinia-offload', 'pinia-offload/core', 'pinia-offload/vue']
  expect(await Promise.all(entries.map(shipsClient))).toEqual([true, false, false, false])
})

// Naming the page as `referrer` in the worker would break these: a worker does not inherit the page's policy.
describeInBrowsers("a page's referrer policy", (browser) => {
  const routes = { '/echo': (request, response) => response.end(request.headers.referer ?? 'none') }
  const refererOn = (page) =>
    page.evaluate(async () => (await window.fixture.createHttp().get('/echo', { responseType: 'text' })).data)
  const entry = { contents: `export * from 'pinia-offload/http'` }

  it('holds when it comes in a header', async () => {
    const { page } = await browser.openFixture(entry, {
      routes,
      headers: { 'referrer-policy': 'no-referrer' },
    })
    expect(await refererOn(page)).toBe('none')
  })

  it('holds when it comes in a meta element', async () => {
    const { page } = await browser.openFixture(entry, { routes })
    await page.evaluate(() =>
      document.head.insertAdjacentHTML('beforeend', '<meta name="referrer" content="no-referrer">'),
    )
    expect(await refererOn(page)).toBe('none')
  })
})
