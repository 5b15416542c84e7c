import { figure, label } from './format.js'

const COLOURS = { plain: '#8b93a1', offload: '#1f9d6b', 'Later calls': '#1f9d6b' }
const OTHER_COLOUR = '#e0823d'
const WIDTH = 720
const TOP = 76
const MARGIN = 20
const LETTER = 6.6
const FIGURE_ROOM = 80
const BAR = 15
const GAP = 12

const text = (x, y, content, attributes = '') =>
  `<text x="${Math.round(x)}" y="${Math.round(y)}" ${attributes}>${content}</text>`
const box = (x, y, width, bar) =>
  `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="${BAR - 3}" rx="2" fill="${COLOURS[bar] ?? OTHER_COLOUR}"/>`

/** Draws the first figures of each row, one for each of `bars`, on one linear scale. */
export function renderChart({ title, unit, bars, rows }) {
  const groups = rows.map(([name, ...values]) => ({ name, values: values.slice(0, bars.length) }))
  const left = MARGIN + Math.ceil(LETTER * Math.max(...groups.map(({ name }) => name.length))) + 10
  const largest = Math.max(...groups.flatMap(({ values }) => values).filter(Number.isFinite))
  const scale = (WIDTH - left - FIGURE_ROOM) / largest
  const step = bars.length * BAR + GAP

  const legend = bars.flatMap((bar, index) => [
    box(left + index * 150, 44, BAR - 3, bar),
    text(left + index * 150 + 18, 54, label(bar)),
  ])

  const drawn = groups.flatMap(({ name, values }, row) => [
    text(left - 10, TOP + row * step + ((bars.length - 1) * BAR) / 2 + 10, name, 'text-anchor="end"'),
    ...values.flatMap((value, index) => {
      const top = TOP + row * step + index * BAR
      if (!Number.isFinite(value)) return text(left, top + 10, 'not measured')
      const width = Math.max(1, value * scale)
      return [
        box(left, top, width, bars[index]),
        text(left + width + 6, top + 10, `${figure(value)} ${unit}`),
      ]
    }),
  ])

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${TOP + groups.length * step}" width="${WIDTH}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#1f2630">`,
    `<title>${title}</title>`,
    // Its own background keeps it legible on a dark page.
    '<rect width="100%" height="100%" rx="8" fill="#fff"/>',
    text(MARGIN, 28, `${title} (shorter is better)`, 'font-size="15" font-weight="600"'),
    ...legend,
    ...drawn,
    '</svg>\n',
  ].join('\n')
}
