import { parseArgs } from 'node:util'
import { SUITES } from './plan.js'

const describeSuite = ([name, { workloads, contenders }]) =>
  `  ${name.padEnd(12)} ${workloads.join(', ')} by ${contenders.join(', ')}`

export const HELP = `Usage: npm run bench -- [flags]        Lists are separated by commas.

  --suite <list>       see below
  --workloads <list>   see below
  --contenders <list>  see below
  --sizes <list>       rows, entries or nodes, as in 10k,100k,1M; 100k also means a reply of 20 MB
  --repeats <n>        warm calls in each tab
  --starts <n>         tabs for each case, each with one first call
  --profile            print the top functions of each call, its longest block and its worker, in place of the tables
  --write              rewrite the tables and charts of docs/performance.md that the run has all suites for
  --last               report the last run again, without measuring

${Object.entries(SUITES).map(describeSuite).join('\n')}`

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
