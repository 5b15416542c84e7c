import fc from 'fast-check'
import { expect, it } from 'vitest'
import { piniaPrograms } from './pinia.js'
import { vuexPrograms } from './vuex.js'

it.each([
  ['Pinia', piniaPrograms],
  ['Vuex', vuexPrograms],
])('gives the state, results and getters of plain %s for any action', async (_name, programs) => {
  const counts = {}
  await fc.assert(programs(undefined, counts), { seed: 1, numRuns: 40 })
  expect(counts.same).toBeGreaterThan(80)
  expect(counts['rolled back']).toBeGreaterThan(3)
})
