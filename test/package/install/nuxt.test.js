import { once } from 'node:events'
import { createServer } from 'node:net'
import { resolve } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { start } from '../../bundler/drive.js'
import { describeInBrowsers } from '../../support/browser.js'
import { codeIn } from '../../support/docs.js'
import { createEmptyApp, packedTarball } from '../../support/package.js'

// The date holds Nuxt's own dependencies still, as a lock file would.
const NUXT = ['--save-exact', '--before=2026-12-20', 'nuxt@4.4.5', '@pinia/nuxt@1.0.3', 'pinia@4.1.0']

const RECIPES = ['nuxt.config.ts', 'app/utils/totalOf.ts', 'app/stores/cart.ts', 'app/app.vue']

const FILES = {
  ...Object.fromEntries(RECIPES.map((path) => [path, codeIn('docs/environments.md', ` ${path}`)])),
  '.nuxtrc': 'telemetry=false\ndevtools.enabled=false\n',
  'public/favicon.ico': '',
  'tsconfig.json': JSON.stringify({ extends: './.nuxt/tsconfig.app.json' }),
  'server/api/rate.ts': 'export default defineEventHandler(() => ({ rate: 7 }))',
  'app/utils/thread.ts': `export const thread = () => ('WorkerGlobalScope' in globalThis ? 'worker' : 'page')`,
  'app/utils/stamp.ts': 'export const stamp = (value: number) => `${value} on the ${thread()}`',
  // It uses '#imports', a util that leans on another auto-import, another store, and Nuxt's own fetch.
  'app/stores/probe.ts': `
    import { defineStore, stamp as stamped } from '#imports'
    export const useProbe = defineStore('probe', {
      state: () => ({ count: 0, note: '' }),
      getters: { label: ({ count }) => stamped(count) },
      actions: {
        async load() {
          const { rate } = await $fetch<{ rate: number }>('/api/rate')
          this.note = stamp(rate * useCart().rows.length)
        },
      },
      offload: { label: true, load: true },
    })`,
  // Its action reaches the request after an `await`. Its getter is read before the server's state arrives.
  'app/stores/visitor.ts': `
    export const useVisitor = defineStore('visitor', () => {
      const name = ref('')
      const greeting = computed(() => 'Hello ' + name.value)
      watch(greeting, () => {})
      async function load() {
        const cookie = useCookie('name')
        name.value = (cookie.value ?? 'stranger') + useRequestURL().search
        cookie.value = 'seen'
      }
      return { name, greeting, load }
    }, { offload: { greeting: true, load: true } })`,
  'app/components/Greeting.vue': `
    <script setup lang="ts">
    const visitor = useVisitor()
    await callOnce('visitor', () => visitor.load())
    </script>
    <template><h1>{{ visitor.greeting }}</h1></template>`,
  'app/plugins/expose.client.ts': `
    export default defineNuxtPlugin((nuxt) => {
      nuxt.hook('app:suspense:resolve', () => void Object.assign(window, { cart: useCart(), probe: useProbe() }))
    })`,
  'app/types.ts': `
    export const total: number = useCart().total
    export const repricing: Promise<void> = useCart().reprice(2)
    // @ts-expect-error It is not offloaded.
    export const status = useCart().$offload.rows`,
}

/** Nitro takes port 0 to mean its default port. */
async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Each gives a script that serves the app on a port, and prints its address. */
const SERVERS = {
  production: (port) => `
    Object.assign(process.env, { NITRO_HOST: '127.0.0.1', NITRO_PORT: ${port} })
    console.log = (line) => process.stdout.write(line.replace('Listening on ', '>') + '\\n')
    await import('./.output/server/index.mjs')`,
  development: (port) => `
    import { setTimeout } from 'node:timers/promises'
    import { runCommand } from '@nuxt/cli'
    await runCommand('dev', ['--host=127.0.0.1', '--port=${port}', '--no-fork'])
    const url = 'http://127.0.0.1:${port}/'
    while ((await fetch(url)).status === 503) await setTimeout(100)
    process.stdout.write('\\n>' + url + '\\n')`,
}

FILES['app/app.vue'] = FILES['app/app.vue'].replace('<template>', '<template><Greeting />')

let app

beforeAll(async () => {
  app = await createEmptyApp()
  await app.install(...NUXT)
  await app.install(await packedTarball())
  for (const [path, text] of Object.entries(FILES)) await app.write(path, text)
  await app.node('node_modules/nuxt/bin/nuxt.mjs', 'prepare')
  return app.remove
})

it('gives the auto-imported defineStore our types', async () => {
  expect((await app.node(resolve('node_modules/vue-tsc/bin/vue-tsc.js'), '--noEmit')).stdout).toBe('')
})

describe.each(Object.keys(SERVERS))('Nuxt in %s', (mode) => {
  beforeAll(async () => {
    if (mode === 'production') await app.node('node_modules/nuxt/bin/nuxt.mjs', 'build')
  })

  describeInBrowsers(
    'the page',
    (browser) => {
      it('renders on the server, hydrates, and then works in a Web Worker', async () => {
        await app.write('start.js', SERVERS[mode](await freePort()))
        const url = await start(app, 'start.js')()
        expect(await (await fetch(url)).text()).toMatch(/<output[^>]*>30</)
        const names = ['Ada', 'Bob', 'Cy']
        const greetings = names.map(async (name) => {
          const response = await fetch(`${url}?${name}`, { headers: { cookie: `name=${name}` } })
          return [/<h1[^>]*>(.*?)</.exec(await response.text())[1], response.headers.get('set-cookie')]
        })
        expect(await Promise.all(greetings)).toEqual(
          names.map((name) => [`Hello ${name}?${name}`, 'name=seen; Path=/']),
        )

        const { page, errors, warnings } = await browser.open(url)
        await page.waitForFunction('window.probe', { timeout: 0 })
        await page.click('button')
        await expect.poll(() => page.$eval('output', (output) => output.textContent)).toBe('60')
        const seen = await page.evaluate(`(async () => {
        const first = probe.label
        probe.count++
        await probe.$offload.label.settled()
        const second = probe.label
        await probe.load()
        return [first, second, probe.note, !!cart.$offload.total.error]
      })()`)
        expect(seen).toEqual(['0 on the page', '1 on the worker', '7 on the worker', false])
        // A mismatch would be among these.
        expect([...errors, ...warnings]).toEqual([])
      })
    },
    { only: 'chromium' },
  )
})
