import fc from 'fast-check'
import { it } from 'vitest'
import { piniaPrograms } from '../store/programs/pinia.js'
import { vuexPrograms } from '../store/programs/vuex.js'

const total = (counts) => Object.values(counts).reduce((sum, count) => sum + count, 0)

it.each([
  [58_000, 'Pinia', 50, piniaPrograms],
  [37_000, 'Vuex', 50, vuexPrograms],
  [3000, 'Pinia', 1, piniaPrograms],
  [2000, 'Vuex', 1, vuexPrograms],
])('runs %i random actions as plain %s does, %i in a call', async (wanted, name, perCall, programs) => {
  const counts = {}
  for (let seed = 100; total(counts) < wanted; seed++) {
    await fc.assert(programs(undefined, counts, perCall), { seed, numRuns: 100 })
    console.log(name, perCall, counts)
  }
})
