// @vitest-environment node
import { expect, it } from 'vitest'
import { runRecipe } from '../core/recipes.js'
import { describeInBrowsers } from '../support/browser.js'

const json = (answer) => async (request, response) => {
  await request.toArray()
  const [status, body] = answer(request)
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
}

const routes = {
  '/api/orders': json(({ url }) => [200, url.endsWith('?year=2026') ? [{ total: 10 }, { total: 20 }] : []]),
  '/api/orders/404': json(() => [404, { reason: 'No such order' }]),
  '/api/token': json(() => [200, { token: 'fresh' }]),
  '/api/profile': json(({ headers }) =>
    headers.authorization === 'Bearer fresh' ? [200, { name: 'Ada' }] : [401, {}],
  ),
  '/api/reports': json(() => [201, {}]),
}

describeInBrowsers(
  'the recipes of docs/http.md',
  (browser) => {
    it('print what they promise', async () => {
      const blocks = ['createHttp(', 'instanceof HttpError', 'interceptors.request', 'new FormData']
      const { printed, promised } = await runRecipe(browser, 'docs/http.md', blocks, { routes })
      expect(printed).toHaveLength(4)
      expect(printed).toEqual(promised)
    })
  },
  { only: 'chromium' },
)
