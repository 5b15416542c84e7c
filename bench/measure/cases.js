// Measures cases. A case is a workload at one size, run by one contender.
import { heapOf, heapOfWorkers } from './heap.js'
import { profile } from './profile.js'
import { openTab } from './tab.js'
import { timesOfCall, trace } from './trace.js'

const WARM_UP_ROUNDS = 3

const range = (from, count) => Array.from({ length: count }, (_, index) => from + index)

function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

const medians = (samples) =>
  Object.fromEntries(
    Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]),
  )

async function inTab(browser, url, work) {
  const tab = await openTab(browser, url)
  try {
    return await work(tab)
  } finally {
    await tab.close()
  }
}

async function makeCalls(tab, ks) {
  for (const k of ks) await tab.ask('call', k)
}

/** Also collects the garbage of building the state, which would otherwise fall into the first call. */
async function setUp(tab, testCase) {
  const empty = await heapOf(tab.session)
  await tab.ask('build', testCase)
  const built = await heapOf(tab.session)
  await tab.ask('prepare', testCase)
  return { empty, built }
}

/** The times of a tab's first call and of its warm ones, and the state's fingerprint at each checkpoint. */
async function timeCalls(tab, { repeats, checkpoints }) {
  const ks = range(1, 1 + repeats)
  const fingerprints = {}
  const events = await trace(tab.session, async () => {
    for (const k of ks) {
      await tab.ask('call', k)
      if (checkpoints.includes(k)) fingerprints[k] = await tab.ask('fingerprint')
    }
  })
  const [first, ...warm] = ks.map((k) => timesOfCall(events, k))
  return { first, warm, fingerprints }
}

/** One tab gives a first call, the warm calls and the heap. */
function measureStart(browser, url, testCase) {
  return inTab(browser, url, async (tab) => {
    const { empty, built } = await setUp(tab, testCase)
    const times = await timeCalls(tab, testCase)
    const main = (await heapOf(tab.session)) - built
    return { ...times, heap: { state: built - empty, main, workers: await heapOfWorkers(tab.session) } }
  })
}

/** The contenders of one workload take turns, a tab each, so that a slow spell falls on all of them. */
export async function measurePeers(browser, url, cases, onStart) {
  const samples = cases.map(() => [])
  for (let round = 0; cases.some(({ starts }) => round < starts); round++) {
    for (const [index, testCase] of cases.entries()) {
      if (round >= testCase.starts) continue
      onStart(testCase)
      samples[index].push(await measureStart(browser, url, testCase))
    }
  }
  return cases.map((testCase, index) => {
    const over = (field) => medians(samples[index].flatMap((sample) => sample[field]))
    const { fingerprints } = samples[index][0]
    return { ...testCase, first: over('first'), warm: over('warm'), heap: over('heap'), fingerprints }
  })
}

export function profileCase(browser, url, testCase) {
  return inTab(browser, url, async (tab) => {
    await setUp(tab, testCase)
    const first = await profile(tab.session, () => makeCalls(tab, [1]))
    const warm = await profile(tab.session, () => makeCalls(tab, range(2, testCase.repeats)))
    return { first, warm: warm.map(([name, time]) => [name, time / testCase.repeats]) }
  })
}

/** The contenders of the trivial call take turns in one tab, so that a slow spell falls on all of them. */
export function measureTrivialCalls(browser, url, cases) {
  return inTab(browser, url, async (tab) => {
    const samples = cases.map(() => [])
    for (let round = 0; round < WARM_UP_ROUNDS + cases[0].repeats; round++) {
      for (const [index, { contender }] of cases.entries())
        samples[index].push(await tab.ask('batch', contender))
    }
    return cases.map((testCase, index) => ({
      ...testCase,
      warm: { wall: median(samples[index].slice(WARM_UP_ROUNDS)) },
    }))
  })
}
