import fc from 'fast-check'
import { expect, it } from 'vitest'
import { eachHunk } from '../../src/replica/hunks'

function hunksOf(before, after) {
  const hunks = []
  eachHunk(before, after, false, (at, removed, start, end) =>
    hunks.push([at, removed, ...after.slice(start, end)]),
  )
  return hunks
}

it('gives hunks that turn any list into any other', () => {
  const list = fc.array(fc.constantFrom(0, -0, 1, NaN, undefined), { maxLength: 150, size: 'max' })
  const property = fc.property(list, list, (before, after) => {
    expect(hunksOf(before, after).reduceRight((items, hunk) => items.toSpliced(...hunk), before)).toEqual(
      after,
    )
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})

it('sends only what changed in a long list that was edited at both ends and in the middle', () => {
  const before = Array.from({ length: 1000 }, (_, index) => index)
  expect(hunksOf(before, [...before.with(500, 'set').slice(2), 'added'])).toEqual([
    [0, 2],
    [500, 1, 'set'],
    [1000, 0, 'added'],
  ])
})
