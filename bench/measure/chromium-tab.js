// A tab driven over the bare DevTools protocol. Puppeteer's pages pause each new worker for the debugger and
// keep a copy of each network reply, which would be measured as the contenders' cost.

import { heapOf, heapOfWorkers } from './heap.js'
import { causesOfCall, nextEvent, timesOfCall, trace } from './trace.js'

export const LAUNCH_OPTIONS = {
  targetFilter: (target) => target.type() === 'browser',
  waitForInitialPage: false,
  protocolTimeout: 600_000,
}

/** Opens `url` in a new process, so that no heap or compiled code is left from the previous contender. */
export async function openTab(browser, url) {
  const root = await browser.target().createCDPSession()
  const { targetId } = await root.send('Target.createTarget', { url: 'about:blank' })
  const session = await root.connection().createSession({ targetId })
  await session.send('Page.enable')
  await Promise.all([nextEvent(session, 'Page.loadEventFired'), session.send('Page.navigate', { url })])
  const crashed = nextEvent(session, 'Inspector.targetCrashed')

  async function evaluate(expression) {
    const { result, exceptionDetails } = await Promise.race([
      session.send('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }),
      crashed.then(() => Promise.reject(new Error('The tab crashed'))),
    ])
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text)
    return result.value
  }

  return {
    session,
    evaluate,
    heap: () => heapOf(session),
    workersHeap: () => heapOfWorkers(session),

    /** Runs `work`, which makes the calls numbered `ks`, and returns the times of each. */
    async time(ks, work) {
      const events = await trace(session, work)
      return ks.map((k) => ({ ...timesOfCall(events, k), ...causesOfCall(events, k) }))
    },

    async close() {
      await root.send('Target.closeTarget', { targetId })
      await root.detach()
    },
  }
}
