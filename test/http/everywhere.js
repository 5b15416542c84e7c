import { afterEach, beforeAll, beforeEach, describe } from 'vitest'
import { describeInBrowsers, serve } from '../support/browser.js'
import { createApi } from './server.js'
import * as tools from './tools.js'

/**
 * Defines the same tests for Node and for each browser. `define` gets `attempt(scenario, ...args)`, which runs
 * `scenario(tools, ...args)` there and returns its result. A scenario is sent as text, so it must stand alone.
 */
export function describeEverywhere(title, define) {
  describe(`${title} (node)`, () => {
    const sites = useSites()
    define((scenario, ...args) => tools.play(scenario, sites.api.url, sites.other.url, args), 'node')
  })
  describeInPages(title, define)
}

/** The same for browsers only. The page is at /app/page, on the origin of the API, and refuses `eval`. */
export function describeInPages(title, define) {
  describeInBrowsers(title, (browser) => {
    const sites = useSites()
    let tab
    beforeAll(async () => {
      const routes = { '*': (request, response) => sites.handle(request, response) }
      const headers = { 'content-security-policy': "script-src 'self' blob:" }
      tab = await browser.openFixture('test/http/tools.js', { path: '/app/page', routes, headers })
    })
    define((scenario, ...args) => {
      const rest = JSON.stringify([new URL('/', tab.url), sites.other.url, args])
      return tab.page.evaluate(`fixture.play(${scenario}, ...${rest})`)
    }, browser.name)
  })
}

/** A fresh API for each test. Tests steer it through a second origin, because a browser limits connections. */
function useSites() {
  const sites = {}
  beforeEach(async () => {
    sites.handle = createApi()
    sites.api = await serve({ routes: { '*': sites.handle } })
    sites.other = await serve({ routes: { '*': sites.handle } })
  })
  afterEach(() => Promise.all([sites.api.close(), sites.other.close()]))
  return sites
}
