import type { Values } from './types'

/** In a longer list one equal value may be chance, so it takes two to count as being in step again. */
const SHORT = 64

/**
 * Reports how `after` differs from `before`: at `at`, `removed` values give way to `after[start..end)`.
 *
 * It takes linear time, so it looks only for plain overwrites, insertions and removals. That keeps a long list
 * with a few edits at both ends from crossing whole.
 */
export function eachHunk(
  before: Values,
  after: Values,
  isShort: boolean,
  onHunk: (at: number, removed: number, start: number, end: number) => void,
): void {
  let endOfBefore = before.length
  let endOfAfter = after.length
  while (endOfBefore && endOfAfter && Object.is(before[endOfBefore - 1], after[endOfAfter - 1])) {
    endOfBefore--
    endOfAfter--
  }
  isShort ||= endOfAfter < SHORT
  for (let i = 0, j = 0; i < endOfBefore || j < endOfAfter;) {
    if (i < endOfBefore && j < endOfAfter && Object.is(before[i], after[j])) {
      i++
      j++
      continue
    }
    let nextI = endOfBefore
    let nextJ = endOfAfter
    search: for (let far = 1; i + far < endOfBefore || j + far < endOfAfter; far++) {
      // An overwrite, a removal, an insertion.
      for (let guess = 3; guess; guess--) {
        const a = guess & 2 ? i + far : i
        const b = guess & 1 ? j + far : j
        if (a >= endOfBefore || b >= endOfAfter || !Object.is(before[a], after[b])) continue
        if (!isShort && !Object.is(before[a + 1], after[b + 1])) continue
        nextI = a
        nextJ = b
        break search
      }
    }
    onHunk(i, nextI - i, j, nextJ)
    i = nextI
    j = nextJ
  }
}
