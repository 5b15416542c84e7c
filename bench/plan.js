// What the benchmark runs, and the flags that narrow it.
import { parseArgs } from 'node:util'

export const USUAL_SIZE = 100_000
const GROWING_SIZES = [10_000, USUAL_SIZE, 1_000_000]
const STORE_CONTENDERS = ['plain', 'copy', 'immer', 'offload', 'floor']

export const SUITES = {
  rows: {
    title: 'A table of rows',
    page: 'store',
    workloads: ['aggregate', 'filter', 'sort', 'reprice', 'editOne'],
    contenders: STORE_CONTENDERS,
    sizes: GROWING_SIZES,
  },
  shapes: {
    title: 'Other shapes of state',
    page: 'store',
    workloads: ['replace', 'proxies', 'map', 'tree', 'bytes'],
    contenders: STORE_CONTENDERS,
    sizes: [USUAL_SIZE],
  },
  mounted: {
    title: 'A mounted table, with a computed over all rows',
    page: 'store',
    workloads: ['sort', 'reprice'],
    contenders: ['plain', 'copy', 'immer', 'offload'],
    sizes: [USUAL_SIZE],
  },
  skipped: {
    title: 'Rows that are frozen, or left out by `pick`',
    page: 'store',
    workloads: ['frozen', 'pick'],
    contenders: ['plain', 'offload'],
    sizes: GROWING_SIZES,
  },
  http: {
    title: 'A large JSON reply',
    page: 'http',
    workloads: ['transform', 'whole'],
    contenders: ['plain', 'offload'],
    sizes: [USUAL_SIZE],
  },
  calls: {
    title: 'A trivial warm call',
    page: 'calls',
    workloads: ['add'],
    contenders: ['simple-web-worker', 'useWebWorkerFn', 'workerpool', 'comlink', 'offload'],
  },
}

export const HELP = `Usage: npm run bench -- [flags]        Lists are separated by commas.

  --suite <list>       ${Object.keys(SUITES).join(', ')}
  --workloads <list>   see below
  --contenders <list>  see below
  --sizes <list>       rows, entries or nodes, as in 10k,100k,1M; 100k also means 32 MB of bytes and a 20 MB reply
  --repeats <n>        warm calls in each tab
  --starts <n>         tabs for each case, each with one first call
  --profile            print the main thread's top functions by self time, in place of the tables
  --write              rewrite the tables in docs/performance.md and draw docs/performance.svg
  --last               report the last run again, without measuring

${Object.entries(SUITES)
  .map(
    ([name, suite]) => `  ${name.padEnd(8)} ${suite.workloads.join(', ')} by ${suite.contenders.join(', ')}`,
  )
  .join('\n')}`

export function readFlags(args) {
  const text = { type: 'string' }
  const flag = { type: 'boolean' }
  const { values } = parseArgs({
    args,
    options: {
      ...{ suite: text, workloads: text, contenders: text, sizes: text, repeats: text, starts: text },
      ...{ profile: flag, write: flag, last: flag, help: flag },
    },
  })
  const all = (field) => Object.values(SUITES).flatMap((suite) => suite[field])
  return {
    ...values,
    suite: readNames(values.suite, Object.keys(SUITES)),
    workloads: readNames(values.workloads, all('workloads')),
    contenders: readNames(values.contenders, all('contenders')),
    sizes: values.sizes?.split(',').map(readCount),
    repeats: values.repeats && readCount(values.repeats),
    starts: values.starts && readCount(values.starts),
  }
}

function readNames(list, known) {
  const names = list?.split(',') ?? known
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) throw new Error(`"${unknown}" is not one of ${[...new Set(known)].join(', ')}`)
  return names
}

function readCount(text) {
  const [, digits, unit] = /^([1-9]\d*)([km]?)$/.exec(text.toLowerCase()) ?? []
  if (!digits) throw new Error(`"${text}" is not a count such as 5, 10k or 1M`)
  return digits * ({ k: 1e3, m: 1e6 }[unit] ?? 1)
}

/** Most of a run's time goes to the figures that have targets. Even counts give `sort` both of its orders. */
function defaultEffort({ suite, workload, size, contender }) {
  if (suite === 'calls') return { repeats: 60, starts: 1 }
  if (suite === 'skipped') return { repeats: 6, starts: 1 }
  if (size > USUAL_SIZE) return { repeats: contender === 'copy' || contender === 'immer' ? 1 : 2, starts: 1 }
  const hasTargets =
    (suite === 'rows' || workload === 'replace') && size === USUAL_SIZE && contender !== 'immer'
  return hasTargets ? { repeats: 6, starts: 5 } : { repeats: 4, starts: 1 }
}

function isWorthRunning({ suite, workload, contender }, workloads) {
  // The floor depends on the data alone, and these workloads share theirs.
  if (suite === 'rows' && contender === 'floor') return workload === workloads.at(-1)
  // The bridges cannot clone a proxy, and the floor is a pass over raw objects.
  if (workload === 'proxies') return contender === 'plain' || contender === 'offload'
  // An Immer draft does not see writes into a typed array, so that bridge would lose them.
  return !(workload === 'bytes' && contender === 'immer')
}

/** The cases of one suite, in the order of its table. */
export function casesOf(suite, flags) {
  const chosen = (field) => SUITES[suite][field].filter((name) => flags[field].includes(name))
  const sizes = SUITES[suite].sizes ? (flags.sizes ?? SUITES[suite].sizes) : [undefined]

  function peers(size, workload) {
    const cases = chosen('contenders')
      .map((contender) => ({ suite, size, workload, contender }))
      .filter((testCase) => isWorthRunning(testCase, chosen('workloads')))
      .map((testCase) => {
        const effort = defaultEffort(testCase)
        return {
          ...testCase,
          repeats: flags.repeats ?? effort.repeats,
          starts: flags.starts ?? effort.starts,
        }
      })
    // States are compared after each call that is some contender's last.
    const checkpoints = cases.map(({ repeats }) => 1 + repeats)
    return cases.map((testCase) => ({ ...testCase, checkpoints }))
  }

  return sizes.flatMap((size) => chosen('workloads').flatMap((workload) => peers(size, workload)))
}
