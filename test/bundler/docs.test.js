// @vitest-environment node
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'
import { codeIn } from '../support/docs.js'
import { createApp } from '../support/package.js'
import { BASE, serveBuild } from './drive.js'

/* global app */

const RECIPES = [
  'vite.config.js',
  'stores/words.js',
  'stores/names.js',
  'orders.logic.js',
  'orders.worker.js',
  'orders.js',
]

const FILES = {
  ...Object.fromEntries(RECIPES.map((name) => [name, codeIn('docs/imports.md', `// ${name}\n`)])),
  'index.html':
    '<!doctype html><link rel="icon" href="icon.ico"><script type="module" src="/main.js"></script>',
  'public/icon.ico': ' ',
  'api.js': `export const api = { get: async (path) => ({ data: [path, document.title, '-'] }) }`,
  'main.js': `
    import { createPinia } from 'pinia'
    import { useOrders } from './orders.js'
    import { useWords } from './stores/words.js'
    import { useNames } from './stores/names.js'
    const pinia = createPinia()
    window.app = { orders: useOrders(pinia), words: useWords(pinia), names: useNames(pinia) }`,
}

describeInBrowsers(
  'docs/imports.md',
  (browser) => {
    it(
      'has a setup store and a worker module that run under a strict CSP',
      { timeout: 300_000 },
      async () => {
        const link = ['vite', '@vitejs/plugin-vue', 'vue', 'pinia', 'lodash-es']
        const project = await createApp({ files: FILES, link })
        onTestFinished(() => project.remove())
        await project.node('node_modules/vite/bin/vite.js', 'build', '--base', BASE)
        const { page, errors } = await browser.open(await serveBuild(join(project.root, 'dist')))

        await page.evaluate(() => app.words.load('To be or to do'))
        expect(await page.evaluate(() => ({ ...app.words.counts }))).toEqual({ to: 2, be: 1, or: 1, do: 1 })
        expect(await page.evaluate(() => app.orders.reprice(2))).toBe(700)
        expect(await page.evaluate(() => app.orders.prices[0].times(2).cents)).toBe(400)
        await page.evaluate(() => ((document.title = 'a'), app.names.load()))
        expect(await page.evaluate(() => [...app.names.names, document.title])).toEqual([
          '-',
          '/names',
          'a',
          '3 names',
        ])
        expect(page.workers()).toHaveLength(3)
        expect(errors).toEqual([])
      },
    )
  },
  { only: 'chromium' },
)
