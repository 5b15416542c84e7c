const LABELS = {
  plain: 'Plain',
  copy: 'Copying bridge',
  immer: 'Immer-patch bridge',
  offload: 'pinia-offload',
  floor: 'Floor',
  comlink: 'Bare Comlink',
}

export const label = (contender) => LABELS[contender] ?? contender

export const count = (value) => value.toLocaleString('en')

/** Two significant digits, or all the whole ones: the machine's noise is larger than any further digit. */
export const figure = (value) => (Math.abs(value) >= 10 ? count(Math.round(value)) : value.toPrecision(2))

export const megabytes = (bytes) => (Math.round(bytes / 1e5) / 10 + 0).toFixed(1)

/** A Markdown table, padded so that it also reads in a terminal. Columns after `textColumns` align right. */
export function table(head, rows, textColumns) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)))
  const isText = (column) => column < textColumns
  const pad = (cell, column) => (isText(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]))
  const rule = widths.map((width, column) => (isText(column) ? '-' : ':').padStart(width, '-'))
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n')
}
