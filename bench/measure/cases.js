// Each `measure` function takes a way to open a tab and the cases of one workload, and returns their results.
import { workersOf } from './heap.js'
import { sample, topFunctions } from './profile.js'
import { tasksOfCall, trace } from './trace.js'

const WARM_UP_ROUNDS = 3

const range = (from, count) => Array.from({ length: count }, (_, index) => from + index)

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

const medians = (samples) =>
  Object.fromEntries(
    Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]),
  )

export async function inTab(openTab, work) {
  const tab = await openTab()
  try {
    return await work(tab)
  } finally {
    await tab.close()
  }
}

/** Calls a method of the page's `window.bench`. */
const ask = (tab, method, argument) =>
  tab.evaluate(`import('/fixture.js').then(() => bench.${method}(${JSON.stringify(argument) ?? ''}))`)

/** Returns the heap of the empty page. It also collects the garbage that would fall into the first call. */
async function setUp(tab, testCase) {
  const empty = await tab.heap()
  await ask(tab, 'prepare', testCase)
  await tab.heap()
  return empty
}

/** One tab gives a first call, the warm calls, the heap, and what the page holds after the first and last call. */
async function measureStart(tab, testCase) {
  const empty = await setUp(tab, testCase)
  const ks = range(1, 1 + testCase.repeats)
  const fingerprints = []
  const [first, ...warm] = await tab.time(ks, async () => {
    for (const k of ks) {
      await ask(tab, 'call', k)
      if (k === 1 || k === ks.at(-1)) fingerprints.push(await ask(tab, 'fingerprint'))
    }
  })
  const heap = { main: ((await tab.heap()) - empty) / 1e6, workers: (await tab.workersHeap()) / 1e6 }
  return { first, warm, heap, fingerprints }
}

/** A figure counts only if its contender did the same work as the others. */
export function assertSameResult(samples) {
  const [one] = samples
  const other = samples.find(({ fingerprints }) => String(fingerprints) !== String(one.fingerprints))
  if (other) throw new Error(`${one.contender} and ${other.contender} reach different results`)
}

/** The contenders take turns, a tab each, so that a slow spell falls on all of them. */
export async function measurePeers(openTab, cases, onStart) {
  const samples = []
  for (let round = 0; round < cases[0].starts; round++) {
    for (const testCase of cases) {
      onStart(testCase)
      samples.push({ ...testCase, ...(await inTab(openTab, (tab) => measureStart(tab, testCase))) })
    }
  }
  assertSameResult(samples)
  return cases.map((testCase) => {
    const own = samples.filter(({ contender }) => contender === testCase.contender)
    const over = (field) => medians(own.flatMap((sample) => sample[field]))
    return { ...own[0], first: over('first'), warm: over('warm'), heap: over('heap') }
  })
}

/** The contenders of the trivial call take turns in one tab. */
export function measureTrivialCalls(openTab, cases) {
  return inTab(openTab, async (tab) => {
    const samples = cases.map(() => [])
    for (let round = 0; round < WARM_UP_ROUNDS + cases[0].repeats; round++) {
      for (const [index, { contender }] of cases.entries())
        samples[index].push(await ask(tab, 'batch', contender))
    }
    return cases.map((testCase, index) => ({
      ...testCase,
      warm: { wall: median(samples[index].slice(WARM_UP_ROUNDS)) },
    }))
  })
}

/** Where the time goes, by the heading of each list. */
export function profileCase(openTab, testCase) {
  return inTab(openTab, async (tab) => {
    const ks = range(1, 1 + testCase.repeats)
    await setUp(tab, testCase)
    let samples, inWorker
    const events = await trace(tab.session, async () => {
      samples = await sample(tab.session, async () => {
        await ask(tab, 'call', ks[0])
        const callWarm = async () => {
          for (const k of ks.slice(1)) await ask(tab, 'call', k)
        }
        const [worker] = await workersOf(tab.session)
        inWorker = await (worker ? sample(worker, callWarm) : callWarm())
      })
    })
    const [first, ...warm] = ks.map((k) => tasksOfCall(events, k))
    const top = (calls, span, list = samples) =>
      topFunctions(
        list,
        calls.map((call) => call[span]),
      )
    return {
      'First call': top([first], 'whole'),
      'Its longest block': top([first], 'longest'),
      'Each warm call': top(warm, 'whole'),
      'The longest block of each': top(warm, 'longest'),
      ...(inWorker && { 'Each warm call, in the first worker': top(warm, 'whole', inWorker) }),
    }
  })
}
