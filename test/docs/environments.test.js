// @vitest-environment node
import { join } from 'node:path'
import { build } from 'esbuild'
import { beforeAll, expect, it } from 'vitest'
import { codeIn } from '../support/docs.js'
import { createApp } from '../support/package.js'

const RECIPES = ['stores/orders.ts', 'orders.test.ts', 'stubs.test.ts', 'inline.test.js', 'render.ts']

let app

beforeAll(async () => {
  const files = RECIPES.map((path) => [path, codeIn('docs/environments.md', `// ${path}\n`)])
  const link = ['vitest', 'happy-dom', 'vue', 'pinia', '@pinia/testing']
  app = await createApp({ files: Object.fromEntries(files), link })
  await app.write(
    'threads.test.js',
    `import { createTestingPinia } from '@pinia/testing'
    import { expect, it, vi } from 'vitest'
    import { useOrders } from './stores/orders'

    it('starts a thread only for an action that is not stubbed, under fake timers too', async () => {
      vi.useFakeTimers()
      const started = vi.fn()
      process.on('worker', started)
      for (const stubActions of [true, false]) {
        await useOrders(createTestingPinia({ createSpy: vi.fn, stubActions })).reprice(2)
        await new Promise(process.nextTick)
        expect(started).toHaveBeenCalledTimes(stubActions ? 0 : 1)
      }
    })`,
  )
  return app.remove
})

it.each(['node', 'happy-dom'])("passes the testing recipes in a user's Vitest, under %s", async (name) => {
  const options = [`--environment=${name}`, '--maxWorkers=1', '--testTimeout=30000', '--reporter=json']
  const { stdout, stderr } = await app.node('node_modules/vitest/vitest.mjs', 'run', ...options)
  expect(JSON.parse(stdout)).toMatchObject({ numPassedTests: 4, numTotalTests: 4 })
  expect(stderr).toBe('')
})

it('renders concurrent requests on threads, each with its own state, and exits', async () => {
  const [source, outfile] = ['render.ts', 'render.js'].map((name) => join(app.root, name))
  await build({ entryPoints: [source], outfile, bundle: true, format: 'esm', packages: 'external' })
  await app.write(
    'server.js',
    `import { render } from './render.js'
    let threads = 0
    process.on('worker', () => threads++)
    const pages = await Promise.all([1, 2, 3].map(render))
    console.log(JSON.stringify({ pages, threaded: threads > 0 }))`,
  )
  const { stdout, stderr } = await app.node('server.js')
  const pages = [20, 40, 60].map((total) => ({
    html: `<p>${total}</p>`,
    state: { orders: { rows: [{ qty: 2, price: 10, total }] } },
  }))
  expect(JSON.parse(stdout)).toEqual({ pages, threaded: true })
  expect(stderr).toBe('')
})
