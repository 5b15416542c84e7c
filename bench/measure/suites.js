import { availableParallelism, cpus } from 'node:os'
import { launchBrowser } from '../../test/support/browser-launch.js'
import { casesOf, SUITES } from '../plan.js'
import { measurePeers, measureTrivialCalls, profileCase } from './cases.js'
import * as chromium from './chromium-tab.js'
import * as firefox from './firefox-tab.js'
import { measureKeys } from './keys.js'
import { servePage } from './site.js'

const DRIVERS = { chromium, firefox }
const NAMES = { chromium: 'Chromium', firefox: 'Firefox' }
const OWN_METHODS = { calls: measureTrivialCalls, keys: measureKeys }

/** Calls `visit(openTab, cases)` for each workload of a suite, and returns the browser's name and version. */
async function visitSuite(suite, flags, visit) {
  const plan = SUITES[suite]
  const { LAUNCH_OPTIONS, openTab } = DRIVERS[plan.browser]
  const site = await servePage(plan, { readable: flags.profile })
  let browser
  try {
    browser = await launchBrowser(plan.browser, LAUNCH_OPTIONS)
    for (const cases of casesOf(suite, flags)) await visit(() => openTab(browser, site.url), cases)
    return `${NAMES[plan.browser]} ${(await browser.version()).match(/\d+/)[0]}`
  } finally {
    await browser?.close()
    await site.close()
  }
}

function chosenSuites(flags, isFit = () => true) {
  const suites = flags.suite.filter((suite) => isFit(suite) && casesOf(suite, flags).length)
  if (!suites.length) throw new Error('These flags leave nothing to run; see --help')
  return suites
}

/** A suite that fails is listed in `failures`, and does not cost the run its other suites. */
export async function measureSuites(flags, onCase) {
  const machine = `${availableParallelism()} cores of ${cpus()[0].model.trim()}`
  const run = { machine, browsers: {}, results: [], failures: [] }
  for (const suite of chosenSuites(flags)) {
    const measure = OWN_METHODS[suite] ?? measurePeers
    try {
      run.browsers[suite] = await visitSuite(suite, flags, async (openTab, cases) => {
        run.results.push(...(await measure(openTab, cases, onCase)))
      })
    } catch (error) {
      run.failures.push({ suite, message: `The suite "${suite}" failed: ${error.message}` })
    }
  }
  return run
}

export async function profileSuites(flags, onProfile) {
  const canProfile = (suite) => !OWN_METHODS[suite] && SUITES[suite].browser === 'chromium'
  for (const suite of chosenSuites(flags, canProfile)) {
    await visitSuite(suite, flags, async (openTab, cases) => {
      for (const testCase of cases) onProfile(testCase, await profileCase(openTab, testCase))
    })
  }
}
