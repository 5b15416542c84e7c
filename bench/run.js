// The benchmark's command line. `npm run bench -- --help` lists the flags.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { HELP, readFlags } from './flags.js'
import { measureSuites, profileSuites } from './measure/suites.js'
import { writeDocs } from './report/docs.js'
import { nameOf } from './report/format.js'
import { renderProfile, renderTables } from './report/tables.js'

const LAST_RUN = '.tmp/bench.json'

const showProgress = (testCase) => console.error(`${Math.round(process.uptime())} s: ${nameOf(testCase)}`)

async function measure(flags, args) {
  const choices = args.filter((arg) => arg !== '--write')
  const command = ['npm run bench', ...(choices.length ? ['--', ...choices] : [])].join(' ')
  const run = { command, ...(await measureSuites(flags, showProgress)) }
  mkdirSync('.tmp', { recursive: true })
  writeFileSync(LAST_RUN, JSON.stringify(run))
  return run
}

async function main(args) {
  const flags = readFlags(args)
  if (flags.help) return console.log(HELP)
  if (flags.profile) {
    await profileSuites(flags, (testCase, profile) => console.log(renderProfile(testCase, profile)))
    return console.log("Line numbers refer to the suite's page, in .tmp/bench-*.js.")
  }
  const run = flags.last ? JSON.parse(readFileSync(LAST_RUN, 'utf8')) : await measure(flags, args)
  console.log(`\n${renderTables(run)}`)
  if (flags.write) await writeDocs(run)
  if (run.failures.length) throw new Error(run.failures.map(({ message }) => message).join('\n'))
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
