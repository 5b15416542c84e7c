// Firefox offers neither a trace nor the size of its heap, so its pages time themselves: see page/heartbeat.js.

export async function openTab(browser, url) {
  // A context of its own gets a process of its own.
  const context = await browser.createBrowserContext()
  const page = await context.newPage()
  await page.goto(url, { timeout: 0 })
  return {
    evaluate: (expression) => page.evaluate(expression),
    heap: () => NaN,
    workersHeap: () => NaN,
    async time(ks, work) {
      await page.evaluate('bench.startHeartbeat()')
      await work()
      return page.evaluate((ks) => ks.map(window.bench.timesOfCall), ks)
    },
    close: () => context.close(),
  }
}
