import { count, figure, label } from './format.js'
import { headlineSize } from './targets.js'

const COLOURS = { plain: '#8b93a1', copy: '#e0823d', immer: '#d9b036', offload: '#1f9d6b' }
const WIDTH = 720
const TOP = 76
const LEFT = 96
const LONGEST_BAR = 550
const BAR = 15
const GAP = 14

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`
const box = (x, y, width, fill) =>
  `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="${BAR - 3}" rx="2" fill="${fill}"/>`

/** The longest warm block of each workload on the table of rows, as bars on one linear scale. */
export function renderChart({ results }) {
  const size = headlineSize(results)
  const shown = results.filter(
    (result) => result.suite === 'rows' && result.size === size && COLOURS[result.contender],
  )
  if (!shown.length) throw new Error('The chart needs a run of the "rows" suite')
  const scale = LONGEST_BAR / Math.max(...shown.map(({ warm }) => warm.block))
  const title = `Longest main-thread block of a warm call on ${count(size)} rows (shorter is better)`

  const legend = [...new Set(shown.map(({ contender }) => contender))].flatMap((contender, index) => [
    box(LEFT + index * 150, 44, BAR - 3, COLOURS[contender]),
    text(LEFT + index * 150 + 18, 54, label(contender)),
  ])

  let y = TOP - GAP
  const bars = shown.flatMap(({ workload, contender, warm }, index) => {
    const startsGroup = workload !== shown[index - 1]?.workload
    if (startsGroup) y += GAP
    const top = y
    y += BAR
    const width = Math.max(1, warm.block * scale)
    const weight = contender === 'offload' ? 'font-weight="600"' : ''
    return [
      ...(startsGroup ? [text(LEFT - 10, top + 10, workload, 'text-anchor="end" font-weight="600"')] : []),
      box(LEFT, top, width, COLOURS[contender]),
      text(Math.round(LEFT + width + 6), top + 10, `${figure(warm.block)} ms`, weight),
    ]
  })

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + GAP}" width="${WIDTH}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#1f2630">`,
    `<title>${title}</title>`,
    // Its own background keeps it legible on a dark page.
    '<rect width="100%" height="100%" rx="8" fill="#fff"/>',
    text(20, 28, title, 'font-size="15" font-weight="600"'),
    ...legend,
    ...bars,
    '</svg>\n',
  ].join('\n')
}
