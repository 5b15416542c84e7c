// @vitest-environment node
import { createServer } from 'vite'
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest'
import { servePage } from '../../bench/measure/site.js'
import { makeOrders } from '../../examples/orders/src/data.ts'
import { describeInBrowsers } from '../support/browser.js'

vi.setConfig({ testTimeout: 300_000 })

const ORDERS = makeOrders(5000)
const DESKTOP = { width: 1100, height: 700 }

const idle = (page) => page.waitForSelector('[aria-busy=false]', { timeout: 0 })
const text = (page, selector) => page.$eval(selector, (element) => element.textContent.trim())
const shownIds = (page) =>
  page.$$eval('[role=cell]:first-child', (cells) =>
    cells.map((cell) => Number(cell.textContent.replace('#', ''))),
  )

async function click(page, selector) {
  await page.click(selector)
  await idle(page)
}

async function editFirstQuantity(page, quantity) {
  await page.focus('[type=number]')
  await page.$eval('[type=number]', (input) => input.select())
  await page.keyboard.type(quantity)
  await page.keyboard.press('Enter')
  await idle(page)
}

async function expectTableToStartWith(page, orders) {
  const ids = await shownIds(page)
  expect(ids.length).toBeGreaterThan(10)
  expect(ids).toEqual(orders.slice(0, ids.length).map(({ id }) => id))
}

describeInBrowsers('the orders demo', (browser) => {
  let server

  // The same server as `npm start`, but for reloading, since files may change while tests run.
  beforeAll(async () => {
    vi.stubEnv('NODE_ENV', 'development')
    server = await createServer({
      root: 'examples/orders',
      cacheDir: `${process.cwd()}/.tmp/orders-demo`,
      logLevel: 'warn',
      server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
    })
    await server.listen()
  })
  afterAll(async () => {
    await server.close()
    vi.unstubAllEnvs()
  })

  async function openDemo({ viewport = DESKTOP, rows = ORDERS.length } = {}) {
    const tab = await browser.open(`${server.resolvedUrls.local[0]}?rows=${rows}`, { viewport })
    await idle(tab.page)
    return tab
  }

  async function expectNoComplaints({ page, errors, warnings }) {
    expect(await page.$$eval('[role=alert]', (alerts) => alerts.map((alert) => alert.textContent))).toEqual(
      [],
    )
    expect([...errors, ...warnings]).toEqual([])
  }

  it('shows the same table, summary and forecast with either store', async () => {
    const expected = ORDERS.filter(({ product, region }) => product.includes('lamp') && region === 'Asia')
    expected.sort((a, b) => a.price - b.price)
    const screens = {}

    for (const mode of ['plain', 'offload']) {
      const tab = await openDemo()
      const { page } = tab
      await click(page, `[value=${mode}]`)
      await click(page, '[name=price]')
      await page.type('[type=search]', 'lamp')
      await page.select('select', 'Asia')
      await idle(page)
      await expectTableToStartWith(page, expected)

      const revenues = [await text(page, '.summary strong')]
      await click(page, '[name=raise]')
      revenues.push(await text(page, '.summary strong'))
      // An edit to a row of the getter's result is an edit to the state, so the row moves to the end.
      await click(page, '[name=qty]')
      const [first, second] = await shownIds(page)
      await editFirstQuantity(page, '999')
      expect((await shownIds(page))[0]).toBe(second)
      await click(page, '[name=qty]')
      expect((await shownIds(page))[0]).toBe(first)
      revenues.push(await text(page, '.summary strong'))
      await click(page, '[name=forecast]')

      expect(new Set(revenues).size).toBe(3)
      expect(await text(page, '.summary h2')).toContain(expected.length.toLocaleString('en'))
      await expectNoComplaints(tab)
      screens[mode] = await Promise.all(
        ['[role=table]', '.summary', '.forecast strong'].map((part) => text(page, part)),
      )
      await page.close()
    }
    expect(screens.offload).toEqual(screens.plain)
  })

  it('keeps the state across the switch, and refuses a quantity that is none', async () => {
    const tab = await openDemo()
    const { page } = tab
    await page.type('[type=search]', 'oak lamp')
    await idle(page)
    await editFirstQuantity(page, '500')
    await editFirstQuantity(page, '-1')
    const summary = await text(page, '.summary')
    for (const mode of ['plain', 'offload']) {
      await click(page, `[value=${mode}]`)
      expect(await text(page, '.summary')).toBe(summary)
      expect(await page.$eval('[type=number]', (input) => input.value)).toBe('500')
    }
    await expectNoComplaints(tab)
  })

  it('shows progress, cancels a forecast, and carries on', async () => {
    const rows = 100_000
    const tab = await openDemo({ rows })
    const { page } = tab
    // Cancelling from inside the page, as the first progress arrives, cannot lose a race with the result.
    const progress = await page.evaluate(() => {
      const button = document.querySelector('[name=forecast]')
      return new Promise((resolve) => {
        new MutationObserver((_, observer) => {
          const { value } = document.querySelector('progress') ?? {}
          if (!value) return
          observer.disconnect()
          button.click()
          resolve(value)
        }).observe(document.querySelector('.forecast'), { subtree: true, childList: true, attributes: true })
        button.click()
      })
    })
    await idle(page)
    expect(progress).toBeLessThan(1)
    expect(await page.$('.forecast :is(progress, strong)')).toBeNull()

    await click(page, '[name=id]')
    await expectTableToStartWith(page, makeOrders(rows).reverse())
    await expectNoComplaints(tab)
  })

  it('works by keyboard at the width of a phone', async () => {
    const tab = await openDemo({ viewport: { width: 360, height: 740 } })
    const { page } = tab
    async function tabTo(selector) {
      do await page.keyboard.press('Tab')
      while (!(await page.$(`${selector}:focus`)))
    }

    await tabTo('[role=table]')
    await page.keyboard.press('End')
    await page.waitForSelector(`[aria-rowindex="${ORDERS.length + 1}"]`)
    expect((await shownIds(page)).length).toBeLessThan(50)

    await tabTo('[name=total]')
    await page.keyboard.press('Enter')
    await idle(page)
    await expectTableToStartWith(
      page,
      ORDERS.toSorted((a, b) => a.qty * a.price - b.qty * b.price),
    )
    expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(
      0,
    )
    await expectNoComplaints(tab)
  })

  it('shows a search that matches nothing as text', async () => {
    const tab = await openDemo()
    await tab.page.type('[type=search]', '<b>x</b>')
    await idle(tab.page)
    expect(await text(tab.page, '[role=table] p')).toBe('No order matches “<b>x</b>”.')
    await expectNoComplaints(tab)
  })

  it.runIf(browser.name === 'chromium')('offloads in a production build too', async () => {
    const site = await servePage({ page: 'demo' }, {})
    onTestFinished(site.close)
    const tab = await browser.open(`${site.url}?rows=${ORDERS.length}`, { viewport: DESKTOP })
    await idle(tab.page)
    await click(tab.page, '[name=raise]')
    await expectTableToStartWith(tab.page, ORDERS)
    await expectNoComplaints(tab)
  })

  // It comes last, because devtools stay open for later visits.
  it.runIf(browser.name === 'chromium')(
    'reprices every row in either store with devtools open, and lists the call there',
    async () => {
      const { page } = await openDemo()
      // The panel of devtools would fetch web fonts.
      const session = await page.createCDPSession()
      await session.send('Network.enable')
      await session.send('Network.setBlockedURLs', { urls: ['https://*'] })

      const press = async (frame, selector) =>
        (await frame.waitForSelector(selector, { timeout: 0 })).evaluate((element) => element.click())
      await press(page, '.panel-entry-btn')
      const panel = await page.waitForFrame((frame) => frame.url().includes('__devtools__'), { timeout: 0 })
      await press(panel, 'a[href$="/pinia-offload"]')
      await panel.waitForSelector('::-p-text(Default pool)', { timeout: 0 })

      for (const mode of ['offload', 'plain']) {
        const before = await text(page, '.summary strong')
        await press(page, `[value=${mode}]`)
        await idle(page)
        await press(page, '[name=raise]')
        await idle(page)
        expect(await text(page, '.summary strong')).not.toBe(before)
      }
      await expect.poll(() => panel.evaluate(() => document.body.innerText)).toMatch(/Recent\s+\d+ call/)
    },
  )
})
