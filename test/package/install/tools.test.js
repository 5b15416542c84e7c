import { copyFile } from 'node:fs/promises'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { beforeAll, expect, it, onTestFinished } from 'vitest'
import { version } from '../../../package.json'
import { describeInBrowsers, serve } from '../../support/browser.js'
import { codeIn } from '../../support/docs.js'
import { createEmptyApp, packedTarball, pinned, routesFor } from '../../support/package.js'

const recipe = (text) => codeIn('docs/environments.md', text)

const TOOLS = ['pnpm@10.34.10', 'jest@30.5.2', '@rsbuild/core@2.3.8']

const FILES = {
  'src/orders.js': transformSync(recipe('// stores/orders.ts'), { loader: 'ts' }).code,
  // A getter that could not be offloaded would give the same value, but also an error.
  'src/work.js': `
    import { createPinia } from 'pinia'
    import { useOrders } from './orders.js'
    export async function work() {
      const orders = useOrders(createPinia())
      await orders.reprice(1.5)
      const repriced = orders.revenue
      orders.rows[0].total = 5
      await orders.$offload.revenue.settled()
      return { repriced, edited: orders.revenue, failed: !!orders.$offload.revenue.error }
    }`,
}
const EXPECTED = { repriced: 30, edited: 5, failed: false }

let app

beforeAll(async () => {
  app = await createEmptyApp()
  await app.install('--save-exact', ...TOOLS, pinned('vue'), pinned('pinia'), await packedTarball())
  for (const [path, text] of Object.entries(FILES)) await app.write(path, text)
  return app.remove
})

it('installs with pnpm as the docs say, and runs', async () => {
  const other = await createEmptyApp()
  onTestFinished(other.remove)
  await copyFile(await packedTarball(), join(other.root, `pinia-offload-${version}.tgz`))
  const args = /^pnpm (.+)/m.exec(recipe('pnpm add'))[1].split(' ')
  await other.node(join(app.root, 'node_modules/.bin/pnpm'), ...args)
  for (const [path, text] of Object.entries(FILES)) await other.write(path, text)
  await other.write(
    'main.js',
    `import { work } from './src/work.js'; console.log(JSON.stringify(await work()))`,
  )
  expect(JSON.parse((await other.node('main.js')).stdout)).toEqual(EXPECTED)
})

it.each([[[]], [['--coverage']]])('runs on a real thread in Jest, with the flags %j', async (flags) => {
  await app.write(
    'work.test.js',
    `import { work } from './src/work.js'
    it('works', async () => expect(await work()).toEqual(${JSON.stringify(EXPECTED)}), 60_000)`,
  )
  const [, ...args] = recipe('jest.js').trim().split(' ')
  const { stdout } = await app.node(...args, ...flags, '--json', '--coverageReporters=none')
  const { numPassedTests, coverageMap = {} } = JSON.parse(stdout)
  expect(numPassedTests).toBe(1)
  expect(join(app.root, 'src/orders.js') in coverageMap).toBe(flags.length > 0)
})

describeInBrowsers('Rsbuild', (browser) => {
  it('builds with no setting, and runs', async () => {
    await app.write('src/index.js', `import { work } from './work.js'; window.work = work`)
    const { stdout, stderr } = await app.node('node_modules/.bin/rsbuild', 'build')
    expect(stdout + stderr).not.toMatch(/warn/i)
    const site = await serve({ routes: await routesFor(join(app.root, 'dist')) })
    onTestFinished(() => site.close())
    const { page, errors, warnings } = await browser.open(site.url)
    expect(await page.evaluate('work()')).toEqual(EXPECTED)
    expect([...errors, ...warnings]).toEqual([])
  })
})
