import { availableParallelism, cpus } from 'node:os'
import { launchBrowser } from '../../test/support/browser-launch.js'
import { casesOf, SUITES } from '../plan.js'
import { measurePeers, measureTrivialCalls, profileCase } from './cases.js'
import { servePage } from './site.js'
import { LAUNCH_OPTIONS } from './tab.js'

/** Calls `visit(browser, url, cases)` for each chosen suite, and returns a description of the machine. */
async function eachSuite(flags, visit) {
  const plans = flags.suite.map((suite) => casesOf(suite, flags)).filter((cases) => cases.length)
  if (!plans.length) throw new Error('These flags leave nothing to run; see --help')
  const browser = await launchBrowser('chromium', LAUNCH_OPTIONS)
  try {
    for (const cases of plans) {
      const site = await servePage(SUITES[cases[0].suite].page, { readable: flags.profile })
      await visit(browser, site.url, cases).finally(site.close)
    }
    const version = (await browser.version()).match(/\d+/)[0]
    return `Chromium ${version} on ${availableParallelism()} cores of ${cpus()[0].model.trim()}`
  } finally {
    await browser.close()
  }
}

/** A figure counts only if its contender did the same work as the others. The floor does none. */
function assertSameState(peers) {
  const working = peers.filter(({ contender }) => contender !== 'floor')
  for (const result of working) {
    const other = working.find(({ fingerprints }) =>
      Object.entries(result.fingerprints).some(
        ([k, value]) => k in fingerprints && fingerprints[k] !== value,
      ),
    )
    if (other) {
      throw new Error(
        `${result.contender} and ${other.contender} reach different states on ${result.workload}`,
      )
    }
  }
}

export async function measureSuites(flags, onCase) {
  const results = []
  const machine = await eachSuite(flags, async (browser, url, cases) => {
    if (cases[0].suite === 'calls') return results.push(...(await measureTrivialCalls(browser, url, cases)))
    const jobOf = ({ workload, size }) => `${workload} ${size}`
    for (const job of new Set(cases.map(jobOf))) {
      const peers = cases.filter((testCase) => jobOf(testCase) === job)
      const measured = await measurePeers(browser, url, peers, onCase)
      assertSameState(measured)
      results.push(...measured)
    }
  })
  return { machine, results }
}

export async function profileSuites(flags, onProfile) {
  const suite = flags.suite.filter((name) => name !== 'calls')
  await eachSuite({ ...flags, suite }, async (browser, url, cases) => {
    for (const testCase of cases) onProfile(testCase, await profileCase(browser, url, testCase))
  })
}
