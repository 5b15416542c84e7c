// @vitest-environment node
import Fuse from 'fuse.js'
import { createServer } from 'vite'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { makeCatalogue } from '../../examples/search/src/catalogue.ts'
import { describeInBrowsers } from '../support/browser.js'

const CATALOGUE = makeCatalogue()

/** What Fuse finds on this thread. */
function expected(query, maxPrice = 500) {
  const products = CATALOGUE.filter(({ price }) => price <= maxPrice)
  const options = { keys: ['name'], threshold: 0.3, ignoreLocation: true, minMatchCharLength: 3 }
  const found = new Fuse(products, options).search(query)
  return {
    status: `${found.length.toLocaleString('en')} found`,
    names: found.slice(0, 12).map(({ item }) => item.name),
  }
}

async function shown(page) {
  await page.waitForSelector('[aria-busy=false]', { timeout: 0 })
  return page.evaluate(() => ({
    status: document.querySelector('main p').textContent.trim(),
    names: [...document.querySelectorAll('.name')].map((name) => name.textContent),
  }))
}

describeInBrowsers('the search example', (browser) => {
  let server

  // The same server as `npx vite examples/search`, but for reloading, since files may change while tests run.
  beforeAll(async () => {
    server = await createServer({
      root: 'examples/search',
      cacheDir: `${process.cwd()}/.tmp/search-demo`,
      logLevel: 'warn',
      server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
    })
    await server.listen()
  })
  afterAll(() => server.close())

  it('shows what Fuse finds for the last thing typed, within the price', async () => {
    const { page, errors, warnings } = await browser.open(server.resolvedUrls.local[0])
    const first = await shown(page)
    expect(first).toEqual(expected('wallnut bokshelf'))
    expect(first.names[0]).toContain('walnut bookshelf')
    if (browser.name === 'chromium') expect(page.workers()[0].url()).toContain('store.ts.offload.ts')

    await page.$eval('[type=search]', (input) => input.select())
    await page.type('[type=search]', 'coper ketle')
    expect(await shown(page)).toEqual(expected('coper ketle'))

    await page.focus('[type=range]')
    await page.keyboard.press('Home')
    await page.keyboard.press('ArrowRight')
    expect(await shown(page)).toEqual(expected('coper ketle', 20))
    expect([...errors, ...warnings]).toEqual([])
  })
})
