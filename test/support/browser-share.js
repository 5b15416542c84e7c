/**
 * Starting a browser costs more than most test files do, so the files share them. Vitest's main process keeps one
 * of each for each test worker, because Firefox takes one client at a time, and starts it when it is first asked for.
 */
import { once } from 'node:events'
import { createServer } from 'node:http'
import puppeteer from 'puppeteer-core'
import { launchBrowser } from './browser-launch.js'

const connect = (name, browserWSEndpoint) =>
  puppeteer.connect({ browserWSEndpoint, protocol: name === 'firefox' ? 'webDriverBiDi' : 'cdp' })

/** Vitest's global setup. */
export default async function shareBrowsers() {
  const browsers = new Map()

  async function start(name) {
    const browser = await launchBrowser(name)
    const endpoint = browser.wsEndpoint()
    await browser.disconnect()
    return { name, browser, endpoint }
  }

  async function stop({ name, browser, endpoint }) {
    const exited = once(browser.process(), 'exit')
    await connect(name, endpoint).then(
      (client) => client.close(),
      () => browser.process().kill(),
    )
    await exited
  }

  const server = createServer(({ url }, response) => {
    if (!browsers.has(url)) browsers.set(url, start(url.split('/')[1]))
    browsers.get(url).then(
      ({ browser, endpoint }) => {
        browser.process().once('exit', () => browsers.delete(url))
        response.end(endpoint)
      },
      (error) => {
        browsers.delete(url)
        response.writeHead(500).end(error.message)
      },
    )
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  process.env.SHARED_BROWSERS = `http://127.0.0.1:${server.address().port}`

  return async () => {
    server.close()
    await Promise.allSettled([...browsers.values()].map(async (started) => stop(await started)))
  }
}

/** Gives `{ newPage, close }` for a browser with no cookies and no cache. */
export async function borrowBrowser(name) {
  const { SHARED_BROWSERS, VITEST_POOL_ID } = process.env
  // A WebDriver session cannot be emptied, and WebKit starts quickly.
  if (!SHARED_BROWSERS || name === 'webkit') return launchBrowser(name)

  const response = await fetch(`${SHARED_BROWSERS}/${name}/${VITEST_POOL_ID}`)
  const text = await response.text()
  if (!response.ok) throw new Error(text)
  const browser = await connect(name, text)
  const context = await browser.createBrowserContext()
  return {
    newPage: () => context.newPage(),
    close: () => context.close().finally(() => browser.disconnect()),
  }
}
