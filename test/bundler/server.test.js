// @vitest-environment node
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'
import { createApp } from '../support/package.js'
import { BASE, serveBuild } from './drive.js'

const SHARED = {
  'public/icon.ico': ' ',
  'vite.config.js': `
    import offload from 'pinia-offload/vite'
    export default { base: '${BASE}', plugins: [offload()], define: { __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: true } }`,
}

const RENDERED = {
  'src/page.js': `
    import { createPinia } from 'pinia'
    import { createSSRApp, h } from 'vue'
    import { useWords } from './stores/words'
    export function createPage() {
      const pinia = createPinia()
      const app = createSSRApp({
        setup() {
          const store = useWords()
          return () => h('button', { onClick: () => store.submit('client') }, store.distinct.join(' '))
        },
      })
      return { app: app.use(pinia), pinia }
    }`,
  'src/main.ts': `
    import { createPage } from './page'
    const { app, pinia } = createPage()
    pinia.state.value = JSON.parse(document.querySelector('#state').textContent)
    const rendered = document.querySelector('button')
    app.mount('#app')
    window.keptServerMarkup = rendered === document.querySelector('button')`,
  'src/server.js': `
    import { renderToString } from 'vue/server-renderer'
    import { createPage } from './page'
    import { useWords } from './stores/words'
    async function render(word) {
      const { app, pinia } = createPage()
      await useWords(pinia).submit(word)
      return { html: await renderToString(app), state: pinia.state.value }
    }
    console.log(JSON.stringify(await Promise.all([render('first'), render('second')])))`,
}

const TESTED = {
  'words.test.js': `
    import { createPinia } from 'pinia'
    import { expect, test, vi } from 'vitest'
    import { useWords } from './src/stores/words'
    vi.mock('./src/lib/shout', () => ({ shout: (word) => word + '#' }))
    test('adds a word', async () => {
      const store = useWords(createPinia())
      const call = store.add('a')
      expect(store.words).toEqual([])
      expect((await call).distinct).toEqual(['a#'])
      expect(store.words).toEqual(['a#'])
    })`,
}

async function create(files, more = []) {
  const link = ['vite', 'vue', 'pinia', 'lodash-es', ...more]
  const project = await createApp({ from: 'test/bundler/app', files: { ...SHARED, ...files }, link })
  onTestFinished(() => project.remove())
  return project
}

const SLOW = { timeout: 300_000 }

describeInBrowsers(
  'server rendering',
  (browser) => {
    it('runs a store that needs the plugin for each request apart, and the page hydrates', SLOW, async () => {
      const project = await create(RENDERED)
      await project.node('node_modules/vite/bin/vite.js', 'build')
      await project.node(
        'node_modules/vite/bin/vite.js',
        'build',
        '--ssr',
        'src/server.js',
        '--outDir',
        'server',
      )
      const [first, second] = JSON.parse((await project.node('server/server.js')).stdout)
      expect([first.html, second.html]).toEqual(['<button>first!</button>', '<button>second!</button>'])

      const state = `<script id="state" type="application/json">${JSON.stringify(first.state)}</script>`
      await project.edit(
        'dist/index.html',
        '<div id="app"></div>',
        `<div id="app">${first.html}</div>${state}`,
      )
      const { page, errors, warnings } = await browser.open(await serveBuild(join(project.root, 'dist')))
      expect(await page.evaluate('keptServerMarkup')).toBe(true)
      await page.click('button')
      await page.waitForFunction(() => document.querySelector('button').textContent === 'first! client!')
      expect([...errors, ...warnings]).toEqual([])
    })
  },
  { only: 'chromium' },
)

it.each(['node', 'happy-dom'])("runs such a store in Vitest's %s environment", SLOW, async (environment) => {
  const project = await create(TESTED, ['vitest', 'happy-dom'])
  const args = ['run', '--environment', environment, '--reporter', 'json']
  const { stdout } = await project.node('node_modules/vitest/vitest.mjs', ...args)
  expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 1, numFailedTests: 0 })
})
