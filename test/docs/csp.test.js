// @vitest-environment node
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { beforeAll, expect, it, onTestFinished } from 'vitest'
import { bundle, describeInBrowsers, serve } from '../support/browser.js'
import { codeIn } from '../support/docs.js'
import { createApp, routesFor } from '../support/package.js'

const PAGE = 'docs/environments.md'
const [, section] = readFileSync(PAGE, 'utf8').split('## Content-Security-Policy')
const POLICIES = Object.fromEntries(
  [...section.matchAll(/^\| (.+?) +\| `(script-src.+)` +\|$/gm)].map(([, mode, policy]) => [mode, policy]),
)
const DEFAULT = 'Default: stores, `run`, `stream`, `create`'
const PLUGIN = 'Bundler plugin'
const OWN_FILE = 'Your own worker file: `serve`, `connect`'

const STORE = `
  import { createPinia } from 'pinia'
  ${transformSync(codeIn(PAGE, '// stores/orders.ts'), { loader: 'ts' }).code}
  async function reprice() {
    const orders = useOrders(createPinia())
    await orders.reprice(1.5)
    return orders.rows[0].total
  }`

/** For each row of the table, a page whose `work` resolves to a list of 30s. */
const SCRIPTS = {
  [DEFAULT]: `${STORE}
    import { create, run, stream } from 'pinia-offload'
    window.work = async () => [
      await reprice(),
      await run(() => 30),
      (await stream(function* () { yield 30 }).next()).value,
      await create([{ message: 'get', func: () => 30 }]).postMessage('get'),
    ]`,
  [PLUGIN]: `${STORE}
    import { run } from 'pinia-offload'
    window.work = async () => [await reprice(), await run(() => 30)]`,
  [OWN_FILE]: `${STORE}
    import { configure, connect } from 'pinia-offload'
    configure({ worker: () => new Worker('/served.js', { type: 'module' }) })
    window.work = async () => [await reprice(), await new Promise((resolve) => connect('/own.js').on('hi', resolve))]`,
  '`createHttp`': `
    import { createHttp } from 'pinia-offload/http'
    window.work = async () => [(await createHttp().get('/data.json', { transform: (data) => data.total })).data]`,
  '`inline: true`': `${STORE}
    import { configure, run } from 'pinia-offload'
    configure({ inline: true })
    window.work = async () => [await reprice(), await run(() => 30)]`,
}

const page = (attributes = '') =>
  `<!doctype html><script type="module" src="/main.js" ${attributes}></script>`

const sites = {}

async function buildWithPlugin(script) {
  const config = `import offload from 'pinia-offload/vite'; export default { plugins: [offload()] }`
  const files = { 'index.html': page(), 'main.js': script, 'vite.config.js': config }
  const app = await createApp({ files, link: ['vite', 'vue', 'pinia'] })
  await app.node('node_modules/vite/bin/vite.js', 'build')
  return routesFor(join(app.root, 'dist')).finally(app.remove)
}

beforeAll(async () => {
  const build = (contents) => bundle({ contents }, { mode: 'production' })
  const shared = {
    '/': page(),
    '/data.json': '{ "total": 30 }',
    '/own.js': `postMessage({ event: 'hi', data: 30 })`,
    '/served.js': await build(`
      import { serve } from 'pinia-offload/worker'
      serve({ orders: { getters: { revenue: () => 0 }, actions: { reprice(rate) { this.rows[0].total *= rate } } } })`),
  }
  for (const [mode, script] of Object.entries(SCRIPTS)) {
    sites[mode] =
      mode === PLUGIN ? await buildWithPlugin(script) : { ...shared, '/main.js': await build(script) }
  }
})

/** The policy without one source, for each source but the one that loads the page's own script. */
function narrowed(policy) {
  return [...policy.matchAll(/(?<!^script-src|;) ('[\w-]+'|blob:)/g)].map(({ 0: source, index }) =>
    // A directive with no source left allows nothing.
    policy.slice(0, index).concat(policy.slice(index + source.length)),
  )
}

it('has a page for each row of the table', () => {
  expect(Object.keys(POLICIES)).toEqual(Object.keys(SCRIPTS))
})

describeInBrowsers('a Content-Security-Policy', (browser) => {
  /** Resolves to 'works', or to the code of the error. */
  async function outcome(routes, policy) {
    const site = await serve({
      routes,
      headers: { 'content-security-policy': `default-src 'none'; ${policy}` },
    })
    onTestFinished(() => site.close())
    const { page } = await browser.open(site.url)
    // In a timer, because the debugger's own call is exempt from the ban on eval.
    const result = await page.evaluate(
      `new Promise((resolve) => setTimeout(resolve)).then(work).catch((error) => error.code ?? error.name)`,
    )
    return [result].flat().every((value) => value === 30) ? 'works' : result
  }

  it.each(Object.entries(POLICIES))('allows "%s" with %s, and with no less', async (mode, policy) => {
    expect(await outcome(sites[mode], policy)).toBe('works')
    expect(narrowed(policy)).not.toEqual([])
    for (const less of narrowed(policy)) {
      expect(await outcome(sites[mode], less), less).toBe(
        less.endsWith('connect-src') ? 'NETWORK_FAILED' : 'WORKER_FAILED',
      )
    }
  })

  it("allows the default mode with a nonce and 'strict-dynamic'", async () => {
    const policy = /`(script-src 'nonce-.+?)`/.exec(section)[1].replace('…', 'abcd')
    expect(await outcome({ ...sites[DEFAULT], '/': page('nonce="abcd"') }, policy)).toBe('works')
  })

  // Older versions of Firefox ignore the directive.
  it.runIf(browser.name === 'chromium')('refuses the default mode under Trusted Types', async () => {
    const policy = `${POLICIES[DEFAULT]}; require-trusted-types-for 'script'`
    expect(await outcome(sites[DEFAULT], policy)).toBe('WORKER_FAILED')
  })
})
