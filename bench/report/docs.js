import { readFileSync, writeFileSync } from 'node:fs'
import { format, resolveConfig } from 'prettier'
import { ANSWERS } from './answers.js'
import { renderChart } from './chart.js'
import { figure, table } from './format.js'
import { figuresOf } from './results.js'

function replaceSection(page, name, parts) {
  const [opening, closing] = [`<!-- bench:${name} -->`, '<!-- bench:end -->']
  const start = page.indexOf(opening)
  const end = page.indexOf(closing, start)
  if (start < 0 || end < 0) throw new Error(`performance.md needs the lines ${opening} and ${closing}`)
  return [page.slice(0, start + opening.length), ...parts, page.slice(end)].join('\n\n')
}

/** Rewrites each section of the performance page in `folder` whose suites ran to their end, and draws its chart. */
export async function writeDocs({ command, machine, browsers, results }, folder = 'docs') {
  const file = `${folder}/performance.md`
  let page = readFileSync(file, 'utf8')
  for (const [name, { suites, chart, answer }] of Object.entries(ANSWERS)) {
    if (!suites.every((suite) => browsers[suite])) continue
    const content = { unit: 'ms', ...answer(...suites.map((suite) => figuresOf(results, suite))) }
    const rows = content.rows.map(([row, ...values]) => [row, ...values.map(figure)])
    page = replaceSection(page, name, [
      ...(chart ? [`![${content.title}](${chart})`] : []),
      table(content.head, rows, 1),
      `<sub>In ${content.unit}. \`${command}\`, ${browsers[suites[0]]}, ${machine}.</sub>`,
    ])
    if (chart) writeFileSync(`${folder}/${chart}`, renderChart(content))
  }
  writeFileSync(file, await format(page, { ...(await resolveConfig(file)), filepath: file }))
}
