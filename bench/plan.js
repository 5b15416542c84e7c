// What the benchmark runs. A case is one workload of a suite, at one size, run by one contender.
export const USUAL_SIZE = 100_000
export const LARGE_SIZE = 1_000_000

export const INTERACTIONS = ['type', 'sortBy', 'editCell', 'reprice', 'setRows', 'importCsv']
export const ACTIONS = ['aggregate', 'filter', 'sort', 'reprice', 'editOne']
export const SHAPES = ['aggregate', 'tree', 'map', 'dictionary', 'stores']

/** Contenders that explain a figure. The docs leave them out. */
export const CONTROLS = ['initial', 'floor']

const app = { page: 'app', workloads: INTERACTIONS, contenders: ['plain', 'shallow', 'offload'] }
const withTools = {
  ...app,
  workloads: ['type', 'editCell', 'reprice'],
  contenders: ['plain', 'offload'],
  repeats: 2,
}

/** Even numbers of repeats give a workload that alternates, as `sortBy` does, both of its halves. */
const DEFAULTS = { browser: 'chromium', mode: 'production', sizes: [USUAL_SIZE], repeats: 4, starts: 1 }

const suites = {
  app: { ...app, title: 'A mounted table', contenders: [...app.contenders, ...CONTROLS], starts: 2 },
  firefox: { ...app, title: 'The table in Firefox', browser: 'firefox' },
  development: { ...withTools, title: 'Development, DevTools closed', mode: 'development' },
  devtools: {
    ...withTools,
    title: 'Development, DevTools open',
    mode: 'development',
    // Pinia then walks the whole state after each write, so this would take hours.
    omits: ({ workload, contender }) => workload === 'reprice' && contender === 'plain',
  },
  persisted: { ...withTools, title: 'With pinia-plugin-persistedstate' },
  keys: {
    title: 'From a key press to the next paint in the demo',
    page: 'demo',
    workloads: ['keyPress'],
    contenders: ['plain', 'offload'],
    sizes: null,
    repeats: 2,
  },
  actions: {
    title: 'Actions of a store that nothing renders',
    page: 'store',
    workloads: ACTIONS,
    contenders: ['plain', 'copy', 'offload'],
    starts: 3,
  },
  growth: {
    title: 'Ten times the state',
    page: 'store',
    workloads: SHAPES,
    contenders: ['plain', 'offload'],
    sizes: [USUAL_SIZE, LARGE_SIZE],
    omits: ({ workload, contender }) => workload !== 'aggregate' && contender === 'plain',
  },
  writes: {
    title: "The page's own writes",
    page: 'writes',
    workloads: ['readRows', 'otherRows'],
    contenders: ['plain', 'offload', 'initial'],
    repeats: 10,
    starts: 2,
  },
  pageCall: {
    title: 'One page call',
    page: 'store',
    workloads: ['noPageCall', 'pageCall'],
    contenders: ['offload'],
    sizes: [1000, USUAL_SIZE],
    repeats: 20,
  },
  http: {
    title: 'A large JSON reply',
    page: 'http',
    workloads: ['transform', 'whole'],
    contenders: ['plain', 'offload'],
  },
  calls: {
    title: 'A trivial warm call',
    page: 'calls',
    workloads: ['add'],
    contenders: ['simple-web-worker', 'useWebWorkerFn', 'workerpool', 'comlink', 'offload'],
    sizes: null,
    repeats: 30,
  },
}

export const SUITES = Object.fromEntries(
  Object.entries(suites).map(([name, suite]) => [name, { ...DEFAULTS, ...suite }]),
)

/** The cases of one suite, in the order of its table. Those of one workload and size are in one list. */
export function casesOf(suite, flags) {
  const plan = SUITES[suite]
  const chosen = (field) => plan[field].filter((name) => flags[field].includes(name))
  const sizes = plan.sizes ? (flags.sizes ?? plan.sizes) : [undefined]
  const effort = { repeats: flags.repeats ?? plan.repeats, starts: flags.starts ?? plan.starts }
  const peers = (size, workload) =>
    chosen('contenders')
      .map((contender) => ({ suite, size, workload, contender, ...effort }))
      .filter((testCase) => !plan.omits?.(testCase))
  return sizes
    .flatMap((size) => chosen('workloads').map((workload) => peers(size, workload)))
    .filter((cases) => cases.length)
}
