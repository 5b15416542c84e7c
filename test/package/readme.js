/** The README's example in an app of a user, and what it must do there however the package was installed. */
import { join } from 'node:path'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { start } from '../bundler/drive.js'
import { describeInBrowsers, serve } from '../support/browser.js'
import { codeIn } from '../support/docs.js'
import { routesFor } from '../support/package.js'

/** What the app needs besides the package. */
export const TOOLS = ['pinia', 'vite', 'webpack']

const EXAMPLE = codeIn('README.md', 'defineStore')
const [, PRINTED] = /console\.log\(.*\) \/\/ (.+)/.exec(EXAMPLE)

/** The example's output alone would be the same if the action ran on the main thread. */
const page = (script) => `<!doctype html>
  <link rel="icon" href="data:,">
  <script>
    window.seen = { workers: 0, printed: [] }
    console.log = (value) => seen.printed.push(String(value))
    Worker = class extends Worker {
      constructor(...args) {
        super(...args)
        seen.workers++
      }
    }
  </script>
  <script type="module" src="${script}"></script>`

const FILES = {
  'src/index.js': EXAMPLE,
  'index.html': page('/src/index.js'),
  'count-workers.js': `process.on('worker', () => console.log('worker'))`,
  'dev.js': `
    import { createServer } from 'vite'
    const server = await createServer({ server: { host: '127.0.0.1', port: 0 } })
    await server.listen()
    console.log('>' + server.resolvedUrls.local[0])`,
  'webpack.js': `
    import webpack from 'webpack'
    webpack({ mode: 'production', output: { path: import.meta.dirname + '/webpack' } }, (error, stats) => {
      if (error) throw error
      process.stdout.write(stats.toString('errors-warnings'))
    })`,
  'webpack/index.html': page('/main.js'),
}

/** Defines the tests. `install` resolves to an app that has the package and TOOLS. */
export function describeReadmeExample(title, install) {
  let app

  async function serveFolder(folder) {
    const site = await serve({ routes: await routesFor(join(app.root, folder)) })
    onTestFinished(() => site.close())
    return site.url
  }

  async function expectToRun({ page, errors, warnings }) {
    await expect.poll(async () => errors.length || page.evaluate('seen.printed.length')).toBeTruthy()
    expect([...errors, ...warnings]).toEqual([])
    expect(await page.evaluate('seen')).toEqual({ workers: 1, printed: [PRINTED] })
  }

  describe(title, () => {
    let vite, webpack

    beforeAll(async () => {
      app = await install()
      for (const [path, text] of Object.entries(FILES)) await app.write(path, text)
      vite = await app.node('node_modules/vite/bin/vite.js', 'build', '--logLevel', 'warn')
      webpack = await app.node('webpack.js')
      return app.remove
    }, 900_000)

    it('runs on a worker thread in Node, and exits by itself', async () => {
      const { stdout, stderr } = await app.node('--import', './count-workers.js', 'src/index.js')
      expect({ stdout, stderr }).toEqual({ stdout: `worker\n${PRINTED}\n`, stderr: '' })
    })

    it('builds with Vite and with webpack without a warning', () => {
      expect({ ...vite }).toEqual({ stdout: '', stderr: '' })
      expect({ ...webpack }).toEqual({ stdout: 'webpack compiled successfully', stderr: '' })
    })

    describeInBrowsers('with no bundler setting', (browser) => {
      it('runs in the Vite dev server', async () => {
        await expectToRun(await browser.open(await start(app, 'dev.js')()))
      })

      it('runs in a Vite production build', async () => {
        await expectToRun(await browser.open(await serveFolder('dist')))
      })

      it('runs in a webpack production build', async () => {
        await expectToRun(await browser.open(await serveFolder('webpack')))
      })
    })
  })
}
