import { afterAll, beforeAll, describe } from 'vitest'
import { describeInBrowsers, serve } from '../support/browser.js'
import { play } from './tools.js'

/** All that the library may ask of a page. It has no `unsafe-eval`, so every test in a browser proves that too. */
const STRICT = {
  'content-security-policy': "default-src 'self'; script-src 'self' blob:; worker-src 'self' blob:",
}

const routes = {
  '/app/data.json': '{"from":"app"}',
  '/app/other/data.json': '{"from":"other"}',
  '/app/counter.js': 'self.loads = (self.loads ?? 0) + 1; const triple = (n) => n * 3',
  '/app/umd.js': `(function (root, make) {
    typeof exports === 'object' ? (module.exports = make()) : (root.nine = make())
  })(this, () => triple(3))`,
  '/app/throws.js': 'throw new Error("broken on load")',
  '/app/echo.js': 'onmessage = ({ data }) => postMessage({ event: data.eventName, data: data.data })',
}

/**
 * Defines the same tests for Node and for each browser. `define` gets `attempt(scenario, ...args)`, which runs
 * `scenario(tools, ...args)` there and returns its result. A scenario is sent as text, so it must stand alone.
 */
export function describeEverywhere(title, define, headers) {
  describe(`${title} (node)`, () => {
    let site
    beforeAll(async () => (site = await serve({ routes })))
    afterAll(() => site.close())
    define((scenario, ...args) => play(scenario, `${site.url}app/`, args), 'node')
  })
  describeInPages(title, define, headers)
}

/** The same for browsers only. The page is at /app/page. */
export function describeInPages(title, define, headers = STRICT) {
  describeInBrowsers(title, (browser) => {
    let tab
    beforeAll(async () => {
      tab = await browser.openFixture('test/core/tools.js', { path: '/app/page', routes, headers })
    })
    define((scenario, ...args) => {
      const rest = JSON.stringify([new URL('.', tab.url), args])
      return tab.page.evaluate(`fixture.play(${scenario}, ...${rest})`)
    }, browser.name)
  })
}
