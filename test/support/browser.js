/**
 * Runs tests in real browsers.
 *
 *   // @vitest-environment node
 *   describeInBrowsers('run', (browser) => {
 *     it('adds in a worker', async () => {
 *       const { page, errors } = await browser.openFixture({ contents: `export * from 'pinia-offload/core'` })
 *       expect(await page.evaluate(() => fixture.run((a, b) => a + b, [1, 2]))).toBe(3)
 *       expect(errors).toEqual([])
 *     })
 *   })
 *
 * The first line is needed, because esbuild does not run under happy-dom. Tell ESLint about the page's global
 * with a `global fixture` comment, or write `window.fixture`.
 *
 * describeInBrowsers(title, define, { only: 'chromium' }?) calls `define` once for each browser, with:
 *
 *   name                          'chromium', 'firefox' or 'webkit'
 *   openFixture(entry, options?)  Bundles `entry` from source, serves it and opens it. Its exports become
 *                                 `window.fixture`. `entry` is a file URL, a path from the repository's root, or
 *                                 `{ contents }`. Options: `headers` (a CSP, say) and `routes` as for `serve`,
 *                                 `path` to open the page elsewhere than at '/', `esbuild` as for `bundle`.
 *   open(url, { viewport }?)      Opens any URL.
 *
 * Both resolve to `{ page, errors, warnings, url }`: a Puppeteer page, and growing lists of its console errors
 * (uncaught ones too) and warnings. What a test opens is closed when it ends; what `beforeAll` opens, when the
 * suite ends. `bundle` and `serve` are exported too, for worker files and second origins.
 *
 * In WebKit the page has only what webkit-page.js lists. CONTRIBUTING.md has the settings.
 */
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll, afterEach, beforeAll, beforeEach, describe } from 'vitest'
import { BROWSER_NAMES, reasonToSkip } from './browser-launch.js'
import { borrowBrowser } from './browser-share.js'
import { bundle, PAGE, serve } from './browser-site.js'
import { WATCH_CONSOLE } from './webkit-page.js'

export { bundle, serve }

export function describeInBrowsers(title, define, { only } = {}) {
  for (const name of only ? [only].flat() : BROWSER_NAMES) {
    describe.skipIf(reasonToSkip(name))(`${title} (${name})`, () => define(useBrowser(name)))
  }
}

function useBrowser(name) {
  let browser
  const opened = []
  let openedBySuite = 0

  async function closeDownTo(count) {
    while (opened.length > count) await opened.pop().close()
  }

  beforeAll(async () => {
    browser = await borrowBrowser(name)
    opened.push(browser)
  })
  beforeEach(() => {
    openedBySuite = opened.length
  })
  afterEach(() => closeDownTo(openedBySuite))
  afterAll(() => closeDownTo(0))

  async function open(url, { viewport } = {}) {
    const page = await browser.newPage()
    opened.push({ close: () => page.isClosed() || page.close() })
    const errors = []
    const warnings = []
    page.on('pageerror', (error) => errors.push(error?.message ?? String(error)))
    page.on('console', (message) => {
      if (message.type() === 'error') errors.push(message.text())
      if (message.type() === 'warn') warnings.push(message.text())
    })
    if (viewport) await page.setViewport(viewport)
    await page.goto(url, { timeout: 0 })
    return { page, errors, warnings, url }
  }

  async function openFixture(entry, { headers, routes, path = '/', esbuild } = {}) {
    const code = await bundleAsGlobal(entry, esbuild)
    const watch = name === 'webkit' ? WATCH_CONSOLE : ''
    const site = await serve({ headers, routes: { [path]: PAGE, '/fixture.js': watch + code, ...routes } })
    opened.push(site)
    const tab = await open(new URL(path, site.url).href)
    // The load event does not wait for a top-level await, and says nothing of a throw; an import does both.
    await tab.page.evaluate(`import('/fixture.js').then(() => {})`)
    return tab
  }

  return { name, open, openFixture }
}

function bundleAsGlobal(entry, { plugins = [], ...options } = {}) {
  const fixture = {
    name: 'fixture',
    setup(esbuild) {
      esbuild.onResolve({ filter: /^fixture:$/ }, () =>
        entry.contents ? { path: 'entry', namespace: 'fixture' } : { path: toPath(entry) },
      )
      esbuild.onLoad({ filter: /./, namespace: 'fixture' }, () => ({ resolveDir: process.cwd(), ...entry }))
    },
  }
  const contents = `import * as fixture from 'fixture:'; globalThis.fixture = fixture`
  return bundle({ contents }, { ...options, plugins: [fixture, ...plugins] })
}

const toPath = (entry) => (String(entry).startsWith('file:') ? fileURLToPath(entry) : resolve(entry))
