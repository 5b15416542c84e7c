// What a run prints: every figure, and the verdicts on the targets.
import { SUITES } from '../plan.js'
import { count, figure, label, nameOf, table } from './format.js'
import { checkTargets } from './targets.js'

const LEGEND = `Times are medians in ms. Block: the longest task on the main thread. CPU: the same, without the time for which
the system had stopped the thread. GC: its longest pause for garbage collection. Busy: all of its tasks together.
Wall: from the call until its result is rendered. Heap: the MB held after the calls, the state included.`

const COLUMNS = {
  'Warm block': ({ warm }) => warm.block,
  'Warm CPU': ({ warm }) => warm.running,
  'Warm GC': ({ warm }) => warm.collection,
  'Warm busy': ({ warm }) => warm.busy,
  'Warm wall': ({ warm }) => warm.wall,
  'Worst wall': ({ warm }) => warm.worst,
  'First block': ({ first }) => first?.block,
  'First busy': ({ first }) => first?.busy,
  'First wall': ({ first }) => first?.wall,
  'Main heap': ({ heap }) => heap?.main,
  "Workers' heap": ({ heap }) => heap?.workers,
}

function suiteTable(results) {
  const columns = Object.entries(COLUMNS).filter(([, read]) => Number.isFinite(read(results[0])))
  const rows = results.map((result) => [
    result.workload,
    label(result.contender),
    result.size ? count(result.size) : '',
    ...columns.map(([, read]) => figure(read(result))),
  ])
  return table(['Workload', 'Contender', 'Size', ...columns.map(([name]) => name)], rows, 2)
}

const fraction = (value) => (value < 0.5 ? `1/${figure(1 / value)}` : value.toFixed(2))

function targetSections(results) {
  const verdicts = checkTargets(results)
  if (!verdicts.length) return []
  const rows = verdicts.map(({ name, workload, ratio, limit, met, control }) => [
    name,
    workload,
    fraction(ratio),
    fraction(limit),
    met ? 'met' : 'missed',
    control && !met ? `${control.name}: ${fraction(control.ratio)}` : '',
  ])
  return [
    '### Targets',
    `${verdicts.filter(({ met }) => met).length} of ${verdicts.length} met. They are meant for the default sizes.`,
    table(['Ratio', 'Workload', 'Measured', 'At most', 'Result', 'To compare'], rows, 2),
  ]
}

/** A whole run as Markdown. */
export function renderTables({ command, machine, results }) {
  const suites = [...new Set(results.map(({ suite }) => suite))]
  return [
    `Measured by \`${command}\` on ${machine}.`,
    LEGEND,
    ...suites.flatMap((suite) => [
      `### ${SUITES[suite].title}`,
      suiteTable(results.filter((result) => result.suite === suite)),
    ]),
    ...targetSections(results),
  ].join('\n\n')
}

export function renderProfile(testCase, profile) {
  const functions = ([heading, times]) =>
    table(
      [heading, 'Self ms'],
      times.map(([name, time]) => [name, time.toFixed(1)]),
      1,
    )
  const title = `### ${nameOf(testCase)}`
  return [title, ...Object.entries(profile).map(functions), ''].join('\n\n')
}
