const LABELS = {
  plain: 'Plain',
  shallow: 'shallowRef',
  copy: 'Copying the state',
  offload: 'Offloaded',
  initial: 'Offloaded, with initial',
  floor: 'The floor',
  comlink: 'Bare Comlink',
}

export const label = (contender) => LABELS[contender] ?? contender

export const count = (value) => value.toLocaleString('en')

export const nameOf = ({ suite, workload, size, contender }) =>
  [suite, workload, size && count(size), contender].filter(Boolean).join(', ')

/** Two significant digits, or all the whole ones: the machine's noise is larger than any further digit. */
export function figure(value) {
  if (!Number.isFinite(value)) return '–'
  return Math.abs(value) >= 10 ? count(Math.round(value)) : value.toPrecision(2)
}

/** A Markdown table, padded so that it also reads in a terminal. Columns after `textColumns` align right. */
export function table(head, rows, textColumns) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)))
  const isText = (column) => column < textColumns
  const pad = (cell, column) => (isText(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]))
  const rule = widths.map((width, column) => (isText(column) ? '-' : ':').padStart(width, '-'))
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n')
}
