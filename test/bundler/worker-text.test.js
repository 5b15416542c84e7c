// @vitest-environment node
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'
import { createApp, routesFor } from '../support/package.js'
import { compileProject } from './build.js'
import { BASE, serveBuild } from './drive.js'

const SLOW = { timeout: 300_000 }

const store = (from = 'pinia-offload') => `
  import { defineStore } from '${from}'
  const double = (number) => number * 2
  export const useCount = defineStore('count', {
    state: () => ({ count: 2 }),
    actions: { grow() { this.count = double(this.count); return 'WorkerGlobalScope' in globalThis } },
    offload: { grow: { draft: true } },
  })`

const main = (more = '') => `
  import { createPinia } from 'pinia'
  import { warmUp } from 'pinia-offload'
  import { useCount } from './store.js'
  ${more}
  const store = useCount(createPinia())
  window.result = warmUp(store).then(async () => [await store.grow(), store.count].concat((await window.other) ?? []))`

const BUILDS = {
  vite: {
    link: ['vite'],
    files: {
      'index.html': '<script type="module" src="./src/main.js"></script>',
      'build.js': `import { build } from 'vite'
        import offload from 'pinia-offload/vite'
        await build({ base: '${BASE}', plugins: [offload()] })`,
    },
  },
  webpack: {
    link: ['webpack', 'unplugin'],
    files: {
      'dist/index.html': `<meta charset="utf-8"><script src="${BASE}main.js"></script>`,
      'build.js': `import webpack from 'webpack'
        import offload from 'pinia-offload/webpack'
        const options = { mode: 'production', entry: './src/main.js', output: { publicPath: '${BASE}' } }
        webpack({ ...options, plugins: [offload()] }, (error, stats) => {
          if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'))
        })`,
    },
  },
}

describeInBrowsers(
  "the built-in worker's text in a production build",
  (browser) => {
    async function build(bundler, more, extra) {
      const { link, files } = BUILDS[bundler]
      const sources = { 'src/store.js': store(), 'src/main.js': main(more), ...extra }
      const app = await createApp({ files: { ...files, ...sources }, link: [...link, 'vue', 'pinia'] })
      onTestFinished(() => app.remove())
      await app.node('build.js')
      const dist = join(app.root, 'dist')
      const { page, errors } = await browser.open(await serveBuild(dist, { strict: false }))
      expect(errors).toEqual([])
      const code = Object.values(await routesFor(dist)).join()
      // How each text begins: see scripts/embed.ts.
      const texts = code.match(/["'`]\(\w+=>\{\\?"use strict\\?";/g) ?? []
      return { texts: texts.length, outcome: await page.evaluate(() => window.result.catch(String)) }
    }

    describe.each(Object.keys(BUILDS))('of %s', (bundler) => {
      it('is left out when the plugin has built the worker of every store', SLOW, async () => {
        expect(await build(bundler)).toEqual({ texts: 0, outcome: [true, 4] })
      })

      it('stays for a store that the plugin does not see', SLOW, async () => {
        const { texts, outcome } = await build(
          bundler,
          `import { useOther } from '../node_modules/other.js'
          window.other = useOther(createPinia()).grow()`,
          {
            'node_modules/other.js': store()
              .replace('useCount', 'useOther')
              .replace('double(this.count)', '5'),
          },
        )
        expect(texts).toBeGreaterThan(0)
        expect(outcome).toEqual([true, 4, true])
      })

      it('stays for an inline pool', SLOW, async () => {
        const inline = `import { configure } from 'pinia-offload/core'; configure({ inline: true })`
        expect((await build(bundler, inline)).outcome).toEqual([false, 4])
      })
    })

    it('is missed with a clear error by an inline pool that the plugin cannot see', SLOW, async () => {
      const { outcome } = await build('vite', `import '../node_modules/hidden.js'`, {
        'node_modules/hidden.js': `import { configure } from 'pinia-offload'; configure({ inline: true })`,
      })
      expect(outcome).toMatch(/cannot run the store inline.*src folder/)
    })
  },
  { only: 'chromium' },
)

describe('a store is defined without the text', () => {
  const isWithout = async (files, options = { isFinal: true }) =>
    (await compileProject({ 'store.js': store(), ...files }, options)).main.code.includes(
      '__defineBundledStore(',
    )
  const pools = (code) => ({ 'pools.js': `import { configure, createPool } from 'pinia-offload'; ${code}` })

  it.each(['configure({ size: navigator.hardwareConcurrency })', 'createPool()'])(
    'beside %s',
    async (code) => {
      expect(await isWithout(pools(code))).toBe(true)
    },
  )

  it.each([
    'createPool({ inline })',
    'configure(settings)',
    'configure({ ...settings })',
    'const set = configure; set(settings)',
  ])('not beside %s', async (code) => {
    expect(await isWithout(pools(code))).toBe(false)
  })

  it.each([
    { 'setup.js': `import { configure } from './barrel.js'; configure(settings)` },
    { 'setup.js': `createPool({ ...settings })` },
    { 'src/offload.config.js': `configure({ inline: true })` },
  ])('not beside %j', async (files) => {
    expect(await isWithout(files)).toBe(false)
  })

  it('from a callee in brackets that touches a keyword', async () => {
    const code = store().replace('export const useCount = defineStore', 'export default(defineStore)')
    const { main } = await compileProject({ 'store.js': code }, { isFinal: true })
    expect(main.code).toContain('export default __defineBundledStore(')
  })

  it("not through the app's own defineStore", async () => {
    const own = `import * as ours from 'pinia-offload'; export const defineStore = (...args) => ours.defineStore(...args)`
    expect(await isWithout({ 'store.js': store('./own.js'), 'own.js': own })).toBe(false)
  })

  it.each([{ isFinal: false }, { isFinal: true, target: 'inline' }])('not with %j', async (options) => {
    expect(await isWithout({}, options)).toBe(false)
  })
})
