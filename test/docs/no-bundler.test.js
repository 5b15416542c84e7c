// @vitest-environment node
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { beforeAll, expect, it } from 'vitest'
import { describeInBrowsers, serve } from '../support/browser.js'
import { codeIn } from '../support/docs.js'
import { createApp } from '../support/package.js'

const recipe = (text) => codeIn('docs/environments.md', text)

let site

beforeAll(async () => {
  const app = await createApp({ link: ['vue', 'pinia'] })
  async function sendFile(request, response) {
    const code = await readFile(join(app.root, request.url)).catch(() => undefined)
    response.writeHead(code ? 200 : 404, { 'content-type': 'text/javascript' }).end(code)
  }
  const store = transformSync(recipe('// stores/orders.ts'), { loader: 'ts' }).code
  site = await serve({
    routes: { '/': `<!doctype html>${recipe('importmap')}`, '/orders.js': store, '*': sendFile },
  })
  return () => Promise.all([site.close(), app.remove()])
})

describeInBrowsers('an import map', (browser) => {
  it('offloads an action and a getter', async () => {
    const { page, errors, warnings } = await browser.open(site.url)
    const seen = await page.evaluate(`(async () => {
      const [{ createPinia }, { useOrders }] = await Promise.all([import('pinia'), import('/orders.js')])
      const orders = useOrders(createPinia())
      await orders.reprice(1.5)
      const repriced = orders.revenue
      orders.rows[0].total = 5
      const { pending } = orders.$offload.revenue
      await orders.$offload.revenue.settled()
      return { process: typeof process, repriced, pending, edited: orders.revenue }
    })()`)
    expect(seen).toEqual({ process: 'undefined', repriced: 30, pending: true, edited: 5 })
    expect([...errors, ...warnings]).toEqual([])
  })
})
