// @vitest-environment node
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { describeInBrowsers, serve } from '../support/browser.js'
import { createApp, routesFor } from '../support/package.js'
import { start } from './drive.js'

/* global store */

/** The first in which `worker.plugins` is a function. */
const OLDEST_VITE = 'vite@5.0.0'

const FILES = {
  'index.html': '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  'main.js': `
    import { createPinia } from 'pinia'
    import { useList } from './store.js'
    window.store = useList(createPinia())`,
  'store.js': `
    import { acceptHMRUpdate } from 'pinia'
    export const useList = defineStore('list', () => {
      const rows = ref([2, 1])
      const first = computed(() => rows.value[0])
      const order = () => ((rows.value = ordered(rows.value)), [first.value, 'v1', 'WorkerGlobalScope' in globalThis])
      return { rows, order }
    }, { offload: { order: true } })
    if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(useList, import.meta.hot))`,
  'utils/ordered.js': `import './ordered.css'\nexport const ordered = (rows) => rows.toSorted()`,
  'utils/ordered.css': 'p { color: red }',
  'vite.config.js': `
    import offload from 'pinia-offload/vite'
    import autoImport from 'unplugin-auto-import/vite'
    const imports = ['vue', { 'pinia-offload': ['defineStore'] }]
    export default { plugins: [autoImport({ imports, dirs: ['utils'], dts: false }), offload()] }`,
  'dev.js': `
    import { createServer } from 'vite'
    const server = await createServer({ logLevel: 'silent', server: { host: '127.0.0.1' } })
    await server.listen()
    console.log('>' + server.resolvedUrls.local[0])`,
}

const SLOW = { timeout: 300_000 }

describeInBrowsers(
  `an app with auto-imports, on ${OLDEST_VITE}`,
  (browser) => {
    it('works with its assets on another origin, and after a hot update', SLOW, async () => {
      const project = await createApp({
        files: FILES,
        install: ['vue', 'pinia', '@vue/devtools-api', 'unplugin-auto-import'],
      })
      onTestFinished(() => project.remove())
      await project.install(OLDEST_VITE)

      const routes = {}
      const script = ({ url }, response) =>
        response
          .setHeader('content-type', url.endsWith('.js') ? 'text/javascript' : 'text/css')
          .end(routes[url])
      const cdn = await serve({ routes: { '*': script }, headers: { 'access-control-allow-origin': '*' } })
      await project.node('node_modules/vite/bin/vite.js', 'build', '--base', cdn.url)
      Object.assign(routes, await routesFor(join(project.root, 'dist')))
      const site = await serve({ routes: { '/': routes['/'] } })
      onTestFinished(() => Promise.all([cdn.close(), site.close()]))
      const built = await browser.open(site.url)
      expect(await built.page.evaluate(() => store.order())).toEqual([1, 'v1', true])

      const { page } = await browser.open(await start(project, 'dev.js')())
      await page.waitForFunction('window.store', { timeout: 0 })
      expect(await page.evaluate(() => store.order())).toEqual([1, 'v1', true])
      await page.evaluate(() => void (window.before = store.order))
      await project.edit('store.js', 'v1', 'v2')
      await page.waitForFunction(() => window.before && store.order !== window.before)
      expect(await page.evaluate(() => store.order())).toEqual([1, 'v2', true])
    })
  },
  { only: 'chromium' },
)
