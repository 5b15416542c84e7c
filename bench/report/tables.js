import { SUITES } from '../plan.js'
import { count, figure, label, megabytes, table } from './format.js'
import { checkTargets, headlineSize } from './targets.js'

const LEGEND = `Times are medians in ms, of as many warm and first calls as Calls says. Block: the longest task on
the main thread. Busy: all of its tasks together. Wall: from the call to its answer. Heap is in MB: the state's
own, what the main thread holds on top of that after the calls, and what the workers hold.`

const TIMES = ['Warm block', 'Warm busy', 'Warm wall', 'First block', 'First busy', 'First wall']

const times = ({ block, busy, wall }) => [block, busy, wall].map(figure)

function timesTable(results) {
  const rows = results.map(({ suite, workload, contender, repeats, starts, warm, first, heap }) => [
    suite === 'rows' && contender === 'floor' ? 'any' : workload,
    label(contender),
    `${repeats * starts}, ${starts}`,
    ...times(warm),
    ...times(first),
    ...[heap.state, heap.main, heap.workers].map(megabytes),
  ])
  return table(['Workload', 'Contender', 'Calls', ...TIMES, 'State', 'Main', 'Workers'], rows, 2)
}

function suiteSections(suite, results) {
  const { title } = SUITES[suite]
  if (suite === 'calls') {
    const rows = results.map(({ contender, warm }) => [label(contender), figure(warm.wall)])
    return [`### ${title}`, table(['Contender', 'ms per call'], rows, 1)]
  }
  return [...new Set(results.map(({ size }) => size))].flatMap((size) => {
    const ofSize = results.filter((result) => result.size === size)
    const amount = suite === 'http' ? `${megabytes(size * 200)} MB` : count(size)
    return [`### ${title}: ${amount}`, timesTable(ofSize)]
  })
}

function targetSections(results) {
  const verdicts = checkTargets(results)
  if (!verdicts.length) return []
  const size = headlineSize(results)
  const rows = verdicts.map(({ name, workload, ratio, limit, met }) => [
    name,
    workload,
    figure(ratio),
    String(limit),
    met ? 'met' : 'missed',
  ])
  return [
    '### Targets',
    `${verdicts.filter(({ met }) => met).length} of ${verdicts.length} met${size ? `, at a size of ${count(size)} unless stated` : ''}.`,
    table(['Ratio', 'Workload', 'Measured', 'At most', 'Result'], rows, 2),
  ]
}

/** A whole run as Markdown. */
export function renderTables({ command, machine, results }) {
  const suites = [...new Set(results.map(({ suite }) => suite))]
  return [
    `Measured by \`${command}\` in ${machine}.`,
    LEGEND,
    ...suites.flatMap((suite) =>
      suiteSections(
        suite,
        results.filter((result) => result.suite === suite),
      ),
    ),
    ...targetSections(results),
  ].join('\n\n')
}

export function renderProfile({ workload, size, contender }, { first, warm }) {
  const functions = (heading, times) =>
    table(
      [heading, 'Self ms'],
      times.map(([name, time]) => [name, time.toFixed(1)]),
      1,
    )
  const title = `### ${workload}, ${count(size)}, ${label(contender)}`
  return [title, functions('First call', first), functions('Each warm call', warm), ''].join('\n\n')
}
