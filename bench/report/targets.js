// The project's performance targets. Each is a ratio of two figures from the same run.
import { ACTIONS, INTERACTIONS, SHAPES } from '../plan.js'
import { figuresOf } from './results.js'

const geometricMean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length)

/** The verdicts on `ratio(workload)`, where it has a limit for `each` workload or for their geometric `mean`. */
function target(name, workloads, ratio, { each, mean }) {
  const ratios = workloads.map((workload) => ratio(workload))
  return [
    ...(each ? workloads.map((workload, index) => ({ workload, ratio: ratios[index], limit: each })) : []),
    ...(mean ? [{ workload: 'geometric mean', ratio: geometricMean(ratios), limit: mean }] : []),
  ].map((verdict) => ({ name, ...verdict }))
}

const against =
  (contender, figure, base = figure) =>
  (workload) =>
    figure(workload) / base(workload, contender)

function tableTargets({ block, wall, heap }) {
  const onTable = (name, ratio, limits) => target(`Table: ${name}`, INTERACTIONS, ratio, limits)
  return [
    onTable('block / plain, the minimum', against('plain', block), { each: 1 / 3, mean: 1 / 10 }),
    onTable('time until shown / plain, the minimum', against('plain', wall), { each: 1.25 }),
    onTable('block / plain', against('plain', block), { each: 1 / 8, mean: 1 / 25 }),
    onTable('block / shallowRef', against('shallow', block), { mean: 1 / 2 }),
    onTable('time until shown / plain', against('plain', wall), { each: 1 / 2 }),
    onTable('main-thread heap / plain', against('plain', heap), { each: 1 }),
  ]
}

const actionTargets = ({ block, firstBlock }) => [
  target('Action: warm block / copying', ACTIONS, against('copy', block), { each: 1 / 10, mean: 1 / 20 }),
  target("Action: first block / copying's warm one", ACTIONS, against('copy', firstBlock, block), {
    each: 1 / 4,
  }),
]

function growthTargets({ sizes, block, firstBlock, wall, allHeap }) {
  const [small, large] = [sizes.at(-2) ?? NaN, sizes.at(-1)]
  const growth = (figure) => (workload) => figure(workload) / figure(workload, 'offload', small)
  const perSize = (figure) => (workload) => growth(figure)(workload) / (large / small)
  return [
    target('Largest size: warm block / plain', ['aggregate'], against('plain', block), { each: 1 / 40 }),
    target('Largest size: first block / plain', ['aggregate'], against('plain', firstBlock), { each: 1 / 8 }),
    // The aim is no growth at all, but blocks this short differ twofold from one run to the next.
    target('Growth of the warm block', SHAPES, growth(block), { each: 2 }),
    target('Growth of the time / of the size', SHAPES, perSize(wall), { each: 1.2 }),
    target("Growth of both threads' heap / of the size", SHAPES, perSize(allHeap), { each: 1.2 }),
  ]
}

const TARGETS = {
  app: tableTargets,
  actions: actionTargets,
  growth: growthTargets,
  writes: ({ wall }) => [
    target("The page's writes, noticed / not", ['readRows', 'otherRows'], against('plain', wall), {
      each: 1.3,
    }),
  ],
  calls: ({ wall }) => [
    target('Trivial run / workerpool', ['add'], against('workerpool', wall), { each: 1 }),
  ],
  http: ({ block }) => [
    target('HTTP: block / fetch and json()', ['transform'], against('plain', block), { each: 1 / 10 }),
  ],
}

/** The verdict on each target for which the run has the figures. */
export const checkTargets = (results) =>
  Object.entries(TARGETS)
    .flatMap(([suite, targets]) => targets(figuresOf(results, suite)).flat())
    .filter(({ ratio }) => !Number.isNaN(ratio))
    .map((verdict) => ({ ...verdict, met: verdict.ratio <= verdict.limit }))
