// @vitest-environment node
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'
import { createApp } from '../support/package.js'
import { BASE, expectAppToWork, expectStackToLeadToStore, serveBuild, start } from './drive.js'

/* global app */

const CONFIG = `
  import vue from '@vitejs/plugin-vue'
  import offload from 'pinia-offload/vite'
  export default {
    base: '${BASE}',
    plugins: [vue(), offload()],
    resolve: { alias: { '@': import.meta.dirname + '/src' } },
    build: { target: 'es2015', sourcemap: true },
  }`

const DEV = `
  import { createServer } from 'vite'
  const server = await createServer({ logLevel: 'silent', server: { host: '127.0.0.1', port: 0 } })
  await server.listen()
  console.log('>' + server.resolvedUrls.local[0])`

const BUILD = ['node_modules/vite/bin/vite.js', 'build']

async function createViteApp() {
  const project = await createApp({
    from: 'test/bundler/app',
    files: { 'vite.config.js': CONFIG, 'dev.js': DEV, 'public/icon.ico': ' ' },
    link: ['vite', '@vitejs/plugin-vue', 'vue', 'pinia', 'vuex', 'lodash-es'],
  })
  onTestFinished(() => project.remove())
  return project
}

const SLOW = { timeout: 300_000 }

describeInBrowsers('a Vite app', (browser) => {
  it(
    'works minified and down-levelled, under a sub-path and a strict CSP, with source maps',
    SLOW,
    async () => {
      const project = await createViteApp()
      await project.node(...BUILD)
      const tab = await browser.open(await serveBuild(join(project.root, 'dist')))
      await expectAppToWork(tab)
      await expectStackToLeadToStore(tab, project)

      const workers = (await readdir(join(project.root, 'dist/assets'))).filter((name) =>
        /offload-(?!inline).*\.js$/.test(name),
      )
      expect(workers).toHaveLength(4)
      for (const name of workers) expect(await project.read(`dist/assets/${name}`)).not.toContain('__VUE')
    },
  )
})

describeInBrowsers(
  'the Vite dev server',
  (browser) => {
    it('runs the new code after a store or its helper is edited, and keeps the state', SLOW, async () => {
      const project = await createViteApp()
      const tab = await browser.open(await start(project, 'dev.js')())
      await expectAppToWork(tab)
      await expectStackToLeadToStore(tab, project)

      async function hotEdit(...edit) {
        await tab.page.evaluate(() => void (window.before = app.words.add))
        await project.edit(...edit)
        await tab.page.waitForFunction(() => app.words.add !== window.before)
      }
      await hotEdit('src/stores/words.ts', 'version: 1', 'version: 2')
      expect(await tab.page.evaluate(() => app.words.submit('b'))).toMatchObject({
        version: 2,
        distinct: ['a!', 'b!'],
      })
      const workers = tab.page.workers().length
      await hotEdit('src/lib/shout.ts', '}!', '}?')
      expect(await tab.page.evaluate(() => app.words.add('c'))).toMatchObject({
        distinct: ['a!', 'b!', 'c?'],
      })

      await vi.waitFor(() => expect(tab.page.workers()).toHaveLength(workers), 20_000)

      await project.edit('src/ChunkList.vue', 'SIZE = 2', 'SIZE = 1')
      await tab.page.waitForSelector('output', { hidden: true })
      await tab.page.click('button')
      const output = await tab.page.waitForSelector('output')
      expect(await output.evaluate(({ textContent }) => textContent)).toBe('1 | 2 | 3')
      expect(await tab.page.evaluate(() => app.words.words.length)).toBe(3)
      expect(tab.errors).toEqual([])
    })

    it(
      'shows an error until the file that causes it is mended, and then takes up its variable',
      SLOW,
      async () => {
        const project = await createViteApp()
        await project.edit(
          'src/stores/words.ts',
          'words.value.push(shout(word))',
          'words.value.push(...[word].map(shout))',
        )
        await project.write('src/lib/shout.ts', `export const shout = (word) => prompt(word)`)
        const { page } = await browser.open(await start(project, 'dev.js')())
        const overlay = await page.waitForSelector('vite-error-overlay', { timeout: 0 })
        expect(await overlay.evaluate(({ shadowRoot }) => shadowRoot.textContent)).toMatch(
          /words\.ts:\d+:\d+: [^]*shout\.ts:1/,
        )

        await project.write(
          'src/lib/shout.ts',
          `let end = '?'\nend = '!'\nexport const shout = (word) => word + end`,
        )
        await expectAppToWork({ page, errors: [] })
      },
    )
  },
  { only: 'chromium' },
)

it('fails a Vite build with the file, the line and the fix', SLOW, async () => {
  const project = await createViteApp()
  await project.edit('src/stores/orders.ts', "'Out of stock'", "['a'].map((id) => prompt(id))")
  await expect(project.node(...BUILD)).rejects.toThrow(
    /src\/stores\/orders\.ts:28:46: .*`prompt\(id\)`.*as an argument/,
  )
})
