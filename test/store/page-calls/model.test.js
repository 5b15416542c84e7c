import fc from 'fast-check'
import { createPool } from 'pinia-offload'
import { expect, it, onTestFinished } from 'vitest'
import { interleaving, play } from './model.js'

it.each([
  ['one worker', { size: 1 }, ['WORKER_FAILED']],
  ['three workers', { size: 3 }, ['WORKER_FAILED']],
  ['a second store in the worker', { inline: true }, []],
])('settles every call and loses no edit in any interleaving, with %s', async (_name, options, deaths) => {
  const pool = createPool(options)
  onTestFinished(pool.terminate)
  const seen = new Set()
  const property = fc.asyncProperty(interleaving, async (steps) => {
    for (const outcome of await play(steps, pool, options.inline)) seen.add(outcome)
  })
  await fc.assert(property, { seed: 1, numRuns: 60 })
  expect([...seen].sort()).toEqual(['AbortError', ...deaths, 'done', 'planned'])
})
