/** Serves and drives the app in test/bundler/app, whichever bundler has built it. */
import { spawn } from 'node:child_process'
import { on, once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { SourceMap } from 'node:module'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { expect, onTestFinished } from 'vitest'
import { serve } from '../support/browser.js'
import { cleanEnv } from '../support/package.js'

/* global app */

export const BASE = '/shop/eu/'

/** Serves a build under a sub-path, for one test. With `strict`, only the site's own files may run. */
export async function serveBuild(folder, { strict = true } = {}) {
  async function sendFile(request, response) {
    const path = request.url.split('?')[0]
    const file = join(folder, path.slice(BASE.length) || 'index.html')
    const body = path.startsWith(BASE) && (await readFile(file).catch(() => undefined))
    const type = file.endsWith('js') ? 'text/javascript' : 'text/html'
    response
      .writeHead(body ? 200 : 404, { 'content-type': type, 'cache-control': 'no-cache' })
      .end(body || '')
  }
  const headers = strict ? { 'content-security-policy': "default-src 'self'" } : {}
  const site = await serve({ headers, routes: { '*': sendFile } })
  onTestFinished(() => site.close())
  return new URL(BASE, site.url).href
}

/** Runs a script of the app for one test. Gives a function that waits for its next line that starts with `>`. */
export function start(project, script) {
  const child = spawn(process.execPath, [script], {
    cwd: project.root,
    env: cleanEnv,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(child, 'exit')
  onTestFinished(() => child.kill() && exited)
  const lines = on(createInterface(child.stdout), 'line', { close: ['close'] })
  return async function nextReport() {
    const { value, done } = await lines.next()
    if (done) throw new Error(`${script} has ended.`)
    return value[0].startsWith('>') ? value[0].slice(1) : nextReport()
  }
}

export async function expectAppToWork({ page, errors }) {
  await page.waitForFunction('window.app?.orders', { timeout: 0 })
  expect(await page.evaluate(() => app.orders.reprice())).toEqual({ total: 55, inWorker: true })
  expect(
    await page.evaluate(() => app.orders.rows.map(({ price }) => price instanceof app.Money && price.cents)),
  ).toEqual([20, 40])
  expect(await page.evaluate(() => app.words.submit(' a '))).toEqual({
    version: 1,
    distinct: ['a!'],
    inWorker: true,
  })
  await page.evaluate(() => app.words.file('new'))
  expect(await page.evaluate(() => Object.isFrozen(app.words.archive) && app.words.archive)).toEqual([
    { word: 'old' },
    { word: 'new!' },
  ])
  expect(await page.evaluate(() => app.tally.dispatch('add', [2, 3]))).toBe(true)
  expect(await page.evaluate(() => app.tally.state.total)).toBe(6)
  await page.click('button')
  await page.waitForSelector('output')
  expect(await page.$eval('output', (output) => output.textContent)).toBe('1,2 | 3')
  expect(errors).toEqual([])
}

/** Follows the top frame of an error from the worker through the source map that its script names. */
export async function expectStackToLeadToStore({ page }, project) {
  const stack = await page.evaluate(() => app.orders.fail().catch((error) => error.stack))
  const [, url, line, column] = /(http:[^\s)]+):(\d+):(\d+)/.exec(stack)
  const script = await (await fetch(url)).text()
  const mapUrl = new URL([...script.matchAll(/^\/\/# sourceMappingURL=(\S+)/gm)].at(-1)[1], url)
  const found = new SourceMap(await (await fetch(mapUrl)).json()).findEntry(line - 1, column - 1)
  expect(found.originalSource).toMatch(/orders\.ts(\?.*)?$/)
  expect((await project.read('src/stores/orders.ts')).split('\n')[found.originalLine]).toContain(
    'Out of stock',
  )
}
