// @vitest-environment node
import { createServer } from 'vite'
import { beforeAll, expect, it } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'

describeInBrowsers('the Vuex example', (browser) => {
  let url

  beforeAll(async () => {
    const server = await createServer({
      root: 'examples/vuex',
      cacheDir: `${process.cwd()}/.tmp/vuex-example`,
      logLevel: 'warn',
      server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
    })
    ;[url] = (await server.listen()).resolvedUrls.local
    return () => server.close()
  })

  it('shortens the route in mutations that have the type of the action', async () => {
    const { page, errors } = await browser.open(url, { viewport: { width: 900, height: 720 } })
    const text = (selector) => page.$eval(selector, (element) => element.textContent)
    await page.waitForSelector('output', { timeout: 0 })
    const before = parseInt(await text('output'))
    await page.click('#shorten')
    await page.waitForSelector('#shorten:enabled ~ progress[value="1"], [role=alert]', { timeout: 0 })
    expect(parseInt(await text('output'))).toBeLessThan(before / 5)
    expect(await text('#mutations')).toMatch(/route\/shorten × \d\d/)
    expect([await page.$('[role=alert]'), errors]).toEqual([null, []])
  }, 180_000)
})
