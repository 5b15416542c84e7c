import { expect, it, onTestFinished, vi } from 'vitest'
import {
  computed,
  markRaw,
  reactive,
  readonly,
  ref,
  shallowReactive,
  toRaw,
  toRef,
  triggerRef,
  version,
} from 'vue'
import { track } from '../../src/reactivity/batch'
import { trackLightly } from '../../src/reactivity/light-tracking'

const many = () => reactive(Array.from({ length: 1100 }, () => ({ n: 0 })))
const sum = (rows) => rows.reduce((total, row) => total + row.n, 0)
// Marked as ours, or asking for its `dep` would count as a `triggerRef`.
const hasReaders = (row) => !!Object.assign(toRef(toRaw(row), 'n'), { isOurs: true }).dep

/** Tracks `read` after more objects than are left to Vue, and returns the spy that hears of a change. */
function trackLate(read, tracking = trackLightly) {
  const [rows, onChange] = [many(), vi.fn()]
  onTestFinished(tracking(() => (sum(rows), read()), onChange).stop)
  return onChange
}

it('leaves only the first objects to Vue, where it can tell who reads', () => {
  const rows = many()
  const onChange = vi.fn()
  const { stop } = trackLightly(() => sum(rows), onChange)
  expect([hasReaders(rows[0]), hasReaders(rows.at(-1))]).toEqual([true, !version.startsWith('3.5.')])
  rows[0].other = 1
  expect(onChange).not.toHaveBeenCalled()
  rows.at(-1).n++
  expect(onChange).toHaveBeenCalledOnce()
  stop()
  rows.at(-1).n++
  expect(onChange).toHaveBeenCalledOnce()
})

it('takes no dependency from a computed that runs meanwhile, before or after the same row is read', () => {
  const rows = many()
  const [first, second] = [computed(() => sum(rows)), computed(() => sum(rows))]
  const onChange = trackLate(() => (first.value, sum(rows), second.value))
  rows.at(-1).n = 4
  expect([first.value, second.value]).toEqual([4, 4])
  expect(onChange).toHaveBeenCalled()
})

it('follows what a read inside another has read, for that one alone', () => {
  const [inner, outer] = [many(), many()]
  let onInner
  const onOuter = trackLate(() => ((onInner = trackLate(() => sum(inner))), sum(outer)))
  inner.at(-1).n++
  expect([onInner.mock.calls.length, onOuter.mock.calls.length]).toEqual([1, 0])
  outer.at(-1).n++
  expect([onInner.mock.calls.length, onOuter.mock.calls.length]).toEqual([1, 1])
})

class Line {
  n = 1
  date = new Date(1)
  get when() {
    return this.date
  }
  set when(time) {
    this.date.setTime(+time)
  }
  get double() {
    return this.n * 2
  }
}

const makeRow = () => {
  const box = ref({ n: 1 })
  return reactive({
    ...{ n: 1, box, boxes: [box], inner: { n: 1 }, line: new Line(), tags: new Set() },
    ...{
      raw: markRaw({ n: 1 }),
      frozen: Object.freeze({ inner: {} }),
      flat: shallowReactive({ n: 1, inner: {} }),
    },
    get twice() {
      return this.inner.n * 2
    },
  })
}

const READS = [
  ...['n', 'box', 'inner', 'raw', 'twice', 'missing', '__proto__', 'hasOwnProperty', '__v_raw'].map(
    (key) => (row) => row[key],
  ),
  (row) => row.box.n,
  (row) => row.boxes[0].value.n,
  (row) => reactive(toRaw(row).box).value,
  (row) => row.line.double,
  (row) => row.line.when,
  (row) => row.frozen.inner,
  (row) => row.flat.inner,
  (row) => row.flat.n,
  (row) => row.tags.size,
  (row) => readonly(row).inner,
  (row) => Object.keys(row).length,
  (row) => 'missing' in row,
]

const WRITES = [
  (row) => row.n++,
  (row) => delete row.n,
  (row) => (row.missing = 1),
  (row) => (row.box = { n: 2 }),
  (row) => row.box.n++,
  (row) => toRaw(row).box.value.n++,
  (row) => row.inner.n++,
  (row) => (row.inner = { n: 3 }),
  (row) => row.line.n++,
  (row) => row.flat.n++,
  (row) => (row.line.when = new Date(5)),
  (row) => Object.assign(row.line, { when: row.line.when }),
  (row) => triggerRef(toRef(row, 'raw')),
  (row) => row.tags.add(1),
  (row) => toRef(row, 'n').value++,
]

it("reads what Vue's own tracking does, and hears of each write that it hears of", () => {
  for (const [read, write] of READS.flatMap((read) => WRITES.map((write) => [read, write]))) {
    const row = makeRow()
    const values = []
    const [byVue, lightly] = [track, trackLightly].map((tracking) =>
      trackLate(() => values.push(read(row)), tracking),
    )
    expect(values[1], String(read)).toBe(values[0])
    write(row)
    if (byVue.mock.calls.length) expect(lightly, `${read} and ${write}`).toHaveBeenCalled()
  }
})
