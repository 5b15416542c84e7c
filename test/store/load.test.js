// @vitest-environment node
/* global store */
import { build } from 'esbuild'
import { basename } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { embedForEsbuild } from '../../scripts/embed.ts'
import { aliases } from '../../scripts/entries.ts'
import { describeInBrowsers, serve } from '../support/browser.js'

const APP = `
  import { createPinia } from 'pinia'
  import { defineStore } from 'pinia-offload'
  const options = { state: () => ({ n: 0 }), actions: { add() { return ++this.n } }, offload: { add: true } }
  globalThis.store = defineStore('counter', options)(createPinia())`

async function splitBuild() {
  const { outputFiles } = await build({
    stdin: { contents: APP, resolveDir: process.cwd() },
    ...{ bundle: true, splitting: true, write: false, format: 'esm', outdir: 'out', logLevel: 'silent' },
    alias: aliases,
    plugins: [embedForEsbuild],
    define: { 'process.env.NODE_ENV': '"production"', __VUE_PROD_DEVTOOLS__: 'false' },
  })
  return outputFiles.map(({ path, text }) => [`/${basename(path).replace('stdin', 'fixture')}`, text])
}

describeInBrowsers('a part that fails to load', (browser) => {
  it.each(['background', 'worker-source'])('fails the call, and the next tries %s again', async (part) => {
    let isOffline = true
    const routes = (await splitBuild()).map(([path, text]) => [
      path,
      (_request, response) =>
        isOffline && path.includes(part)
          ? response.writeHead(503).end()
          : response.writeHead(200, { 'content-type': 'text/javascript' }).end(text),
    ])
    const site = await serve({ routes: Object.fromEntries(routes) })
    onTestFinished(site.close)
    const { page } = await browser.open(site.url)
    const add = () => page.evaluate(() => store.add().catch(({ code }) => code))
    expect([await add(), await add()]).toEqual(['WORKER_FAILED', 'WORKER_FAILED'])
    isOffline = false
    expect([await add(), await add()]).toEqual([1, 2])
  })
})
