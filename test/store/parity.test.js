import fc from 'fast-check'
import { createPool } from 'pinia-offload'
import { it } from 'vitest'
import { parity } from './parity.js'

const runs = Number(process.env.PARITY_RUNS ?? 400)

it('leaves any state as the plain action does: values, order, sharing, identity and views', async () => {
  await fc.assert(parity(undefined), { seed: 1, numRuns: runs })
})

it('does the same inline', async () => {
  await fc.assert(parity(createPool({ inline: true })), { seed: 2, numRuns: runs / 4 })
})
