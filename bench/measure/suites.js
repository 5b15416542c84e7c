import { availableParallelism, cpus } from 'node:os'
import { launchBrowser } from '../../test/support/browser-launch.js'
import { casesOf, SUITES } from '../plan.js'
import { measureCase, measureTrivialCalls, profileCase } from './cases.js'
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
function assertSameState(result, earlier) {
  if (result.contender === 'floor') return
  const isPeer = (other) => ['suite', 'size', 'workload'].every((key) => other[key] === result[key])
  const differs = ({ fingerprints }) =>
    Object.entries(result.fingerprints).some(([k, value]) => k in fingerprints && fingerprints[k] !== value)
  const other = earlier.filter(isPeer).find(differs)
  if (other) {
    throw new Error(`${result.contender} and ${other.contender} reach different states on ${result.workload}`)
  }
}

export async function measureSuites(flags, onCase) {
  const results = []
  const machine = await eachSuite(flags, async (browser, url, cases) => {
    if (cases[0].suite === 'calls') return results.push(...(await measureTrivialCalls(browser, url, cases)))
    for (const testCase of cases) {
      onCase(testCase)
      const result = await measureCase(browser, url, testCase)
      assertSameState(result, results)
      results.push(result)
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
