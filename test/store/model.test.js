import fc from 'fast-check'
import { createPool } from 'pinia-offload'
import { expect, it, onTestFinished } from 'vitest'
import { interleaving, play } from './model.js'

it('settles every call, commits whole, loses no edit and keeps the replica true, in any interleaving', async () => {
  const pool = createPool({ size: 3 })
  onTestFinished(pool.terminate)
  const seen = new Set()
  const property = fc.asyncProperty(interleaving, async (steps) => {
    for (const outcome of await play(steps, pool)) seen.add(outcome)
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
  expect([...seen].sort()).toEqual(['AbortError', 'CONFLICT', 'WORKER_FAILED', 'done', 'planned'])
})
