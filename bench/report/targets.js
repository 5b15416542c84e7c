// The project's performance targets. Each is a ratio of two figures from the same run.
import { SUITES, USUAL_SIZE } from '../plan.js'
import { count } from './format.js'

/** The size that the targets and the chart are read at: the usual one, or the largest of a narrowed run. */
export function headlineSize(results) {
  const sizes = sizesOf(results)
  return sizes.includes(USUAL_SIZE) ? USUAL_SIZE : sizes.at(-1)
}

const sizesOf = (results) => [...new Set(results.flatMap(({ size }) => size ?? []))].sort((a, b) => a - b)

const warmBlock = (result) => result.warm.block
const warmWall = (result) => result.warm.wall
const firstBlock = (result) => result.first.block
const firstWall = (result) => result.first.wall
const extraHeap = (result) => result.heap.main
const stateHeap = (result) => result.heap.state
const allHeap = ({ heap }) => heap.main + heap.workers

/** A target compares our `figure` with the `base` figure of the case that differs from ours by `against`. */
function targetsAt(size, sizes) {
  const { workloads } = SUITES.rows
  const rows = { suite: 'rows', size, workloads }
  const copy = { ...rows, against: { contender: 'copy' } }
  const [smallest, larger, largest] = [sizes[0], sizes.at(-2), sizes.at(-1)]
  const growth = { ...rows, size: largest, against: { size: larger }, limit: (1.2 * largest) / larger }
  const grown = larger && `at ${count(largest)} rows / at ${count(larger)}`
  const call = { suite: 'calls', workloads: ['add'], figure: warmWall }

  return [
    { ...copy, name: 'Warm block / copying bridge', figure: warmBlock, limit: 0.1, limits: { reprice: 0.2 } },
    { ...copy, name: 'Warm wall time / copying bridge', figure: warmWall, limit: 0.2, limits: { sort: 0.5 } },
    {
      ...copy,
      name: "First block / copying bridge's warm block",
      figure: firstBlock,
      base: warmBlock,
      limit: 0.5,
    },
    { ...copy, name: 'First wall time / copying bridge', figure: firstWall, limit: 1.5 },
    {
      ...copy,
      name: 'Warm block / copying bridge',
      suite: 'shapes',
      workloads: ['replace'],
      figure: warmBlock,
      limit: 0.5,
    },
    {
      ...rows,
      name: 'Warm wall time / plain action',
      workloads: workloads.filter((workload) => workload !== 'editOne'),
      against: { contender: 'plain' },
      figure: warmWall,
      limit: 1,
    },
    { ...rows, name: "Extra main-thread heap / state's own", figure: extraHeap, base: stateHeap, limit: 1.5 },
    ...(grown
      ? [
          { ...growth, name: `Warm wall time ${grown}`, figure: warmWall },
          { ...growth, name: `First wall time ${grown}`, figure: firstWall },
          { ...growth, name: `Extra heap, both threads, ${grown}`, figure: allHeap },
          {
            name: `Warm block at ${count(largest)} rows / at ${count(smallest)}`,
            suite: 'skipped',
            workloads: SUITES.skipped.workloads,
            size: largest,
            against: { size: smallest },
            figure: warmBlock,
            // The aim is no growth at all, but blocks this short differ twofold from one run to the next.
            limit: 2,
          },
        ]
      : []),
    {
      name: 'Warm block / fetch and json() on the page',
      suite: 'http',
      workloads: ['transform'],
      size,
      against: { contender: 'plain' },
      figure: warmBlock,
      limit: 0.1,
    },
    { ...call, name: 'Call / simple-web-worker', against: { contender: 'simple-web-worker' }, limit: 0.01 },
    { ...call, name: 'Call / useWebWorkerFn', against: { contender: 'useWebWorkerFn' }, limit: 0.01 },
    { ...call, name: 'Call / bare Comlink', against: { contender: 'comlink' }, limit: 1.25 },
  ]
}

/** The verdict on each target for which the run has both figures. */
export function checkTargets(results) {
  const find = (wanted) =>
    results.find((result) => Object.keys(wanted).every((key) => result[key] === wanted[key]))
  return targetsAt(headlineSize(results), sizesOf(results)).flatMap((target) =>
    target.workloads.flatMap((workload) => {
      const { name, suite, size, against, figure, base = figure } = target
      const ours = { suite, size, workload, contender: 'offload' }
      const [measured, compared] = [find(ours), find({ ...ours, ...against })]
      if (!measured || !compared) return []
      const ratio = figure(measured) / base(compared)
      const limit = target.limits?.[workload] ?? target.limit
      return { name, workload, ratio, limit, met: ratio <= limit }
    }),
  )
}
