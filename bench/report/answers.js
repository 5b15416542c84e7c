// The generated parts of docs/performance.md, by the name in their marker. Each takes the figures of its suites,
// and returns a table whose rows are a name and figures. Its chart draws the first columns, one for each of `bars`.
import { SUITES } from '../plan.js'
import { count, label } from './format.js'

const NAMES = {
  type: 'Type in the search',
  sortBy: 'Sort by a column',
  editCell: 'Edit a cell',
  reprice: 'Reprice every row',
  setRows: 'Replace the rows',
  importCsv: 'Import a CSV file',
  aggregate: 'Sum by region',
  filter: 'Filter the rows',
  sort: 'Sort the rows',
  editOne: 'Edit one row',
  transform: 'Reduced by a transform',
  whole: 'Taken whole',
}
const SHAPE_NAMES = {
  aggregate: 'Rows',
  tree: 'A tree',
  map: 'A Map',
  dictionary: 'An object by id',
  stores: 'Small stores',
}

/** The contenders side by side: their blocks, and then their times. */
function compared({ workloads, contenders, block, wall }, time) {
  const each = (figure, workload) => contenders.map((contender) => figure(workload, contender))
  const heads = (name) => contenders.map((contender) => `${name}: ${label(contender)}`)
  return {
    bars: contenders,
    head: ['', ...heads('Block'), ...heads(time)],
    rows: workloads.map((workload) => [NAMES[workload], ...each(block, workload), ...each(wall, workload)]),
  }
}

const blocksOn = ({ sizes }) => `Longest block on ${count(sizes.at(-1))} rows`
const mountedTable = (figures) => ({ title: blocksOn(figures), ...compared(figures, 'Shown') })

const TOOLS = ['development', 'devtools', 'persisted']

export const ANSWERS = {
  table: { suites: ['app'], chart: 'performance.svg', answer: mountedTable },
  firefox: { suites: ['firefox'], chart: 'performance-firefox.svg', answer: mountedTable },

  keys: {
    suites: ['keys'],
    chart: 'performance-keys.svg',
    answer: ({ contenders, wall, worst }) => ({
      title: 'From a key press to the next paint',
      bars: contenders,
      head: ['', ...contenders.map(label)],
      rows: Object.entries({ 'Median key': wall, 'Slowest key': worst }).map(([name, figure]) => [
        name,
        ...contenders.map((contender) => figure('keyPress', contender)),
      ]),
    }),
  },

  tools: {
    suites: TOOLS,
    chart: 'performance-tools.svg',
    answer: (...all) => ({
      ...mountedTable(all[0]),
      rows: all.flatMap((figures, index) =>
        compared({ ...figures, contenders: all[0].contenders }).rows.map(([name, ...values]) => [
          `${SUITES[TOOLS[index]].title}: ${name.toLowerCase()}`,
          ...values,
        ]),
      ),
    }),
  },

  actions: {
    suites: ['actions'],
    chart: 'performance-actions.svg',
    answer: (figures) => ({ title: blocksOn(figures), ...compared(figures, 'Done') }),
  },

  growth: {
    suites: ['growth'],
    chart: 'performance-growth.svg',
    answer: ({ workloads, sizes, ...figures }) => ({
      title: 'Longest block of an offloaded action',
      bars: ['Later calls', 'First call'],
      head: ['', 'Block', 'First block', 'Done', 'First done', 'Page, MB', 'With workers, MB'],
      rows: workloads.flatMap((workload) =>
        sizes.map((size) => [
          `${SHAPE_NAMES[workload]}: ${count(size)}`,
          ...['block', 'firstBlock', 'wall', 'firstWall', 'heap', 'allHeap'].map((name) =>
            figures[name](workload, 'offload', size),
          ),
        ]),
      ),
    }),
  },

  memory: {
    suites: ['app'],
    chart: 'performance-memory.svg',
    answer: ({ contenders, workloads: [workload], sizes, heap, allHeap }) => ({
      title: `Heap of the table of ${count(sizes.at(-1))} rows`,
      unit: 'MB',
      bars: contenders,
      head: ['', ...contenders.map(label)],
      rows: Object.entries({ 'The page': heap, 'With workers': allHeap }).map(([name, figure]) => [
        name,
        ...contenders.map((contender) => figure(workload, contender)),
      ]),
    }),
  },

  http: {
    suites: ['http'],
    chart: 'performance-http.svg',
    answer: (figures) => ({
      title: `Longest block for ${figures.sizes.at(-1) / 5000} MB of JSON`,
      ...compared(figures, 'Done'),
    }),
  },

  costs: {
    suites: ['calls', 'pageCall', 'writes'],
    answer(calls, pageCall, writes) {
      const written = `${count(writes.sizes.at(-1))} writes on the page`
      const caller = (contender) => (contender === 'offload' ? '`run`' : label(contender))
      return {
        title: 'Time taken',
        head: ['', 'ms'],
        rows: [
          ...calls.contenders.map((name) => [`A trivial call: ${caller(name)}`, calls.wall('add', name)]),
          ...pageCall.sizes.flatMap((size) => [
            [`An action on ${count(size)} rows`, pageCall.wall('noPageCall', 'offload', size)],
            ['The same with one page call', pageCall.wall('pageCall', 'offload', size)],
          ]),
          [`${written}, with no offloaded getter`, writes.wall('readRows', 'plain')],
          ['The same, to rows that an offloaded getter read', writes.wall('readRows')],
          ['The same, to other rows', writes.wall('otherRows')],
        ],
      }
    },
  },
}
