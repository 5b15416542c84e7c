import { once } from 'node:events'
import { createServer } from 'node:net'
import { beforeAll, describe, expect, it } from 'vitest'
import { start } from '../../bundler/drive.js'
import { describeInBrowsers } from '../../support/browser.js'
import { codeIn } from '../../support/docs.js'
import { createEmptyApp, packedTarball } from '../../support/package.js'

const recipe = (text) => codeIn('docs/environments.md', text)

// The date holds Nuxt's own dependencies still, as a lock file would.
const NUXT = ['--save-exact', '--before=2026-12-20', 'nuxt@4.4.5', '@pinia/nuxt@1.0.3', 'pinia@4.1.0']

/** Makes the recipe's action leave a note of where it ran, and of `extra`. */
function storeWithNote(extra) {
  return recipe('// stores/orders.js').replace(
    'reprice(rate) {',
    `$&
      const threads = globalThis.process?.getBuiltinModule?.('worker_threads')
      const inWorker = threads ? !threads.isMainThread : 'WorkerGlobalScope' in globalThis
      this.rows[0].note = { inWorker, extra: ${extra} }`,
  )
}

const SETUPS = [
  {
    name: 'the recipe',
    config: '// nuxt.config.js\n',
    store: storeWithNote("'text'"),
    serverUsesWorker: true,
  },
  {
    name: 'the recipe with the plugin',
    config: '// nuxt.config.js, with the plugin',
    store: `import { text } from '~/text.js'\n${storeWithNote('text()')}`,
    serverUsesWorker: false,
  },
]

/** Nitro takes port 0 to mean its default port. */
async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

let app

beforeAll(async () => {
  app = await createEmptyApp()
  await app.install(...NUXT)
  await app.install(await packedTarball())
  await app.write('.nuxtrc', 'telemetry=false\ndevtools.enabled=false\n')
  await app.write('app/app.vue', recipe('app/app.vue'))
  await app.write('app/text.js', `export const text = () => 'text'`)
  await app.write('public/favicon.ico', '')
  return app.remove
})

describe.each(SETUPS)('Nuxt, with $name', ({ config, store, serverUsesWorker }) => {
  beforeAll(async () => {
    await app.write('nuxt.config.js', recipe(config))
    await app.write('app/stores/orders.js', store)
    await app.node('node_modules/nuxt/bin/nuxt.mjs', 'build')
  })

  async function startServer() {
    await app.write(
      'start.js',
      `Object.assign(process.env, { NITRO_HOST: '127.0.0.1', NITRO_PORT: ${await freePort()} })
      console.log = (line) => process.stdout.write(line.replace('Listening on ', '>') + '\\n')
      await import('./.output/server/index.mjs')`,
    )
    return start(app, 'start.js')()
  }

  it('renders the result of the action on the server', async () => {
    expect(await (await fetch(await startServer())).text()).toContain('<output>30</output>')
  })

  describeInBrowsers('the page', (browser) => {
    it('hydrates, and runs the next call in a Web Worker', async () => {
      const { page, errors, warnings } = await browser.open(await startServer())
      const note = () => page.evaluate('({ ...useNuxtApp().$pinia.state.value.orders.rows[0].note })')
      await page.waitForFunction('window.useNuxtApp?.().isHydrating === false')
      expect(await note()).toEqual({ inWorker: serverUsesWorker, extra: 'text' })

      await page.evaluate('delete useNuxtApp().$pinia.state.value.orders.rows[0].note')
      await page.click('button')
      await expect.poll(() => page.$eval('output', (output) => output.textContent)).toBe('40')
      expect(await note()).toEqual({ inWorker: true, extra: 'text' })
      expect([...errors, ...warnings]).toEqual([])
    })
  })
})
