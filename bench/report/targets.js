// The project's performance targets. Each is a ratio of two figures from the same run.
import { ACTIONS, INTERACTIONS, SHAPES } from '../plan.js'
import { figuresOf } from './results.js'

const geometricMean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length)

/**
 * The verdicts on `ratio(workload)`, where it has a limit for `each` workload or for their geometric `mean`.
 * @param control The name and the ratio of something that shows why a target is missed. It changes no verdict.
 */
function target(name, workloads, ratio, { each, mean }, [controlName, controlRatio] = []) {
  const over = (some, read) => geometricMean(some.map((workload) => read(workload)))
  function verdict(workload, some, limit) {
    const control = { name: controlName, ratio: controlRatio ? over(some, controlRatio) : NaN }
    return { name, workload, ratio: over(some, ratio), limit, ...(control.ratio >= 0 && { control }) }
  }
  return [
    ...(each ? workloads.map((workload) => verdict(workload, [workload], each)) : []),
    ...(mean ? [verdict('geometric mean', workloads, mean)] : []),
  ]
}

/** A figure of another contender than the offloaded one. */
const of = (contender, figure) => (workload) => figure(workload, contender)

const against =
  (contender, figure, base = figure) =>
  (workload) =>
    figure(workload) / base(workload, contender)

function tableTargets({ block, busy, wall, heap }) {
  const onTable = (name, ...rest) => target(`Table: ${name}`, INTERACTIONS, ...rest)
  const floor = (contender) => ['the floor', against(contender, of('floor', block), block)]
  return [
    onTable('block / plain, the minimum', against('plain', block), { each: 1 / 3, mean: 1 / 10 }),
    onTable('time until shown / plain, the minimum', against('plain', wall), { each: 1.25 }),
    onTable('block / plain', against('plain', block), { each: 1 / 8, mean: 1 / 25 }, floor('plain')),
    onTable('block / shallowRef', against('shallow', block), { mean: 1 / 2 }, floor('shallow')),
    onTable('time until shown / plain', against('plain', wall), { each: 1 / 2 }, [
      "the page's own work",
      against('plain', busy, wall),
    ]),
    onTable('main-thread heap / plain', against('plain', heap), { each: 1 }, [
      'with initial',
      against('plain', of('initial', heap), heap),
    ]),
  ]
}

const actionTargets = ({ block, running, firstBlock }) => [
  target('Action: warm block / copying', ACTIONS, against('copy', block), { each: 1 / 10, mean: 1 / 20 }, [
    'by CPU time',
    against('copy', running),
  ]),
  target("Action: first block / copying's warm one", ACTIONS, against('copy', firstBlock, block), {
    each: 1 / 4,
  }),
]

function growthTargets({ sizes, block, collection, firstBlock, wall, allHeap }) {
  const [small, large] = [sizes.at(-2) ?? NaN, sizes.at(-1)]
  const growth = (figure) => (workload) => figure(workload) / figure(workload, 'offload', small)
  const perSize = (figure) => (workload) => growth(figure)(workload) / (large / small)
  return [
    target('Largest size: warm block / plain', ['aggregate'], against('plain', block), { each: 1 / 40 }),
    target('Largest size: first block / plain', ['aggregate'], against('plain', firstBlock), { each: 1 / 8 }),
    // The aim is no growth at all, but blocks this short differ twofold from one run to the next.
    target('Growth of the warm block', SHAPES, growth(block), { each: 2 }, [
      'GC / the block at the smaller size',
      (workload) => collection(workload) / block(workload, 'offload', small),
    ]),
    target('Growth of the time / of the size', SHAPES, perSize(wall), { each: 1.2 }),
    target("Growth of both threads' heap / of the size", SHAPES, perSize(allHeap), { each: 1.2 }),
  ]
}

const TARGETS = {
  app: tableTargets,
  actions: actionTargets,
  growth: growthTargets,
  writes: ({ wall }) => [
    target(
      "The page's writes, noticed / not",
      ['readRows', 'otherRows'],
      against('plain', wall),
      {
        each: 1.3,
      },
      ['with initial', against('plain', of('initial', wall), wall)],
    ),
  ],
  calls: ({ wall }) => [
    target('Trivial run / workerpool', ['add'], against('workerpool', wall), { each: 1 }, [
      'bare Comlink',
      against('workerpool', of('comlink', wall), wall),
    ]),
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
