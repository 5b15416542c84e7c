import { readFileSync, writeFileSync } from 'node:fs'
import { format, resolveConfig } from 'prettier'
import { renderChart } from './chart.js'
import { renderTables } from './tables.js'

const START = '<!-- bench:start -->'
const END = '<!-- bench:end -->'

/** Replaces the marked section of the performance page in `folder`, and draws the chart beside it. */
export async function writeDocs(run, folder = 'docs') {
  const file = `${folder}/performance.md`
  const page = readFileSync(file, 'utf8')
  const [start, end] = [page.indexOf(START), page.indexOf(END)]
  if (start < 0 || end < start) throw new Error(`${file} needs the lines ${START} and ${END}`)
  const chart = renderChart(run)
  const updated = [page.slice(0, start + START.length), renderTables(run), page.slice(end)].join('\n\n')
  writeFileSync(file, await format(updated, { ...(await resolveConfig(file)), filepath: file }))
  writeFileSync(`${folder}/performance.svg`, chart)
}
