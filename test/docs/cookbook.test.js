// @vitest-environment node
/* global app */
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { describeInBrowsers, serve } from '../support/browser.js'
import { codeIn } from '../support/docs.js'
import { createApp, routesFor } from '../support/package.js'

const RECIPES = [
  'stores/people.ts',
  'PeopleTable.vue',
  'stores/readings.ts',
  'ImportField.vue',
  'api.ts',
  'stores/invoices.ts',
]

const FILES = {
  ...Object.fromEntries(RECIPES.map((path) => [path, codeIn('docs/cookbook.md', ` ${path}`)])),
  'index.html': '<!doctype html><div id="app"></div><script type="module" src="/main.js"></script>',
  'vite.config.js': `import vue from '@vitejs/plugin-vue'; export default { plugins: [vue()] }`,
  'main.js': `
    import { createPinia } from 'pinia'
    import { createApp, h, watch } from 'vue'
    import { api } from './api'
    import ImportField from './ImportField.vue'
    import PeopleTable from './PeopleTable.vue'
    import { useInvoices } from './stores/invoices'
    import { usePeople } from './stores/people'
    import { useReadings } from './stores/readings'
    createApp(() => [h(PeopleTable), h(ImportField)]).use(createPinia()).mount('#app')
    window.app = { api, watch, people: usePeople(), readings: useReadings(), invoices: useInvoices() }`,
}

function sendInvoices(request, response) {
  if (request.headers.authorization !== 'Bearer good') return response.writeHead(401).end()
  response.end(JSON.stringify([1, 2, 3].map((id) => ({ id, paid: id === 2 }))))
}

let site

beforeAll(async () => {
  const project = await createApp({ files: FILES, link: ['vite', '@vitejs/plugin-vue', 'vue', 'pinia'] })
  await project.node('node_modules/vite/bin/vite.js', 'build')
  site = await serve({
    routes: { ...(await routesFor(join(project.root, 'dist'))), '/api/invoices': sendInvoices },
  })
  return () => Promise.all([site.close(), project.remove()])
})

describeInBrowsers('the cookbook', (browser) => {
  const textsOf = (page, selector) => () =>
    page.$$eval(selector, (all) => all.map((each) => each.textContent))

  it('searches a table, and sorts it again after an edit', async () => {
    const { page, errors, warnings } = await browser.open(site.url)
    await page.evaluate(() => {
      app.people.rows = ['Rowan', 'Hazel', 'Robin'].map((name, id) => ({ id, name, age: 50 - id }))
    })
    await page.type('[type=search]', 'ro')
    await expect.poll(textsOf(page, 'th')).toEqual(['Robin', 'Rowan'])
    await page.type('[aria-label=Age]', '9')
    await page.keyboard.press('Enter')
    await expect.poll(textsOf(page, 'th')).toEqual(['Rowan', 'Robin'])
    expect([...errors, ...warnings]).toEqual([])
  })

  it('imports a file, and keeps its rows when the next one is bad', async () => {
    const { page, errors } = await browser.open(site.url)
    const pick = (text) =>
      page.$eval(
        '[type=file]',
        (field, text) => {
          const transfer = new DataTransfer()
          transfer.items.add(new File([text], 'readings.csv'))
          field.files = transfer.files
          field.dispatchEvent(new Event('change'))
        },
        text,
      )
    await pick('a,1\r\nb,2.5\r\n')
    await expect.poll(textsOf(page, 'p')).toEqual(['2 readings'])
    await pick('c,3\nd,\n')
    await expect.poll(textsOf(page, 'p')).toEqual(['Error: Line 2 has no number'])
    expect(await page.evaluate(() => JSON.stringify(app.readings.rows))).toBe(
      '[{"sensor":"a","value":1},{"sensor":"b","value":2.5}]',
    )
    expect(errors).toEqual([])
  })

  it("loads with the page's login, and shows that it is loading", async () => {
    const { page } = await browser.open(site.url)
    const seen = await page.evaluate(async () => {
      const { api, invoices, watch } = app
      const loading = []
      watch(
        () => invoices.loading,
        (value) => loading.push(value),
        { flush: 'sync' },
      )
      const refusal = await invoices.load().catch((error) => error.message)
      api.token = 'good'
      await invoices.load()
      return { refusal, loading, unpaid: invoices.unpaid.map(({ id }) => id) }
    })
    expect(seen).toEqual({
      refusal: 'The server answered 401',
      loading: [true, false, true, false],
      unpaid: [1, 3],
    })
  })
})
