import { getEventListeners } from 'node:events'
import fc from 'fast-check'
import { createPool } from 'pinia-offload'
import { expect, it, onTestFinished, vi } from 'vitest'
import { interleaving, play } from '../store/model.js'
import * as pageCalls from '../store/page-calls/model.js'
import { offloaded } from '../store/stores.js'

// With no document this would count as a server, where getters stay plain.
vi.stubGlobal('document', {})

/** The heap of the thread that runs it, after a full collection. */
async function heap() {
  const [v8, vm] = ['v8', 'vm'].map(process.getBuiltinModule)
  v8.setFlagsFromString('--expose-gc')
  for (let pass = 0; pass < 3; pass++) {
    vm.runInNewContext('gc')()
    await new Promise(setImmediate)
  }
  return v8.getHeapStatistics().used_heap_size
}

it('holds in 10,000 interleavings, and keeps none of their stores', async () => {
  const pool = createPool({ size: 3 })
  onTestFinished(pool.terminate)
  const property = fc.asyncProperty(interleaving, async (steps) => void (await play(steps, pool)))
  const before = await heap()
  await fc.assert(property, { seed: 2, numRuns: 10_000 })
  // Compiled code takes about 12 MB. Keeping what the ended workers held would take over 100.
  expect((await heap()) - before).toBeLessThan(30_000_000)
})

it.each([{ size: 1 }, { size: 3 }, { inline: true }])(
  'holds in 2,000 interleavings with page calls, on %o',
  async (options) => {
    const pool = createPool(options)
    onTestFinished(pool.terminate)
    const play = async (steps) => void (await pageCalls.play(steps, pool, options.inline))
    await fc.assert(fc.asyncProperty(pageCalls.interleaving, play), { seed: 2, numRuns: 2000 })
  },
)

it('keeps heaps, ports and listeners flat over 10,000 calls that replace the rows', async () => {
  const pool = createPool({ size: 1 })
  onTestFinished(pool.terminate)
  const actions = {
    replace(call) {
      this.rows = this.rows.map((row) => ({ ...row, note: `${row.id}.${call}`, tags: [call] }))
      if (call % 10 === 0) throw new Error('planned')
    },
  }
  const store = offloaded(() => ({ rows: Array.from({ length: 200 }, (_, id) => ({ id })) }), actions, {
    pool,
  })
  const { signal } = new AbortController()

  async function measureAfter(calls) {
    for (let call = 0; call < calls; call++) {
      if (call % 7 === 0) store.rows = store.rows.map(({ id }) => ({ id }))
      await store.replace(call, signal).catch(({ message }) => expect(message).toBe('planned'))
    }
    return {
      main: await heap(),
      worker: await pool.run(heap),
      ports: process._getActiveHandles().filter((handle) => handle instanceof MessagePort).length,
      listeners: getEventListeners(signal, 'abort').length,
    }
  }
  const before = await measureAfter(1000)
  const after = await measureAfter(10_000)
  console.log({ before, after })
  // One leaked row for each call would be 1 MB.
  for (const thread of ['main', 'worker']) expect(after[thread] - before[thread]).toBeLessThan(1_000_000)
  expect(after).toMatchObject({ ports: before.ports, listeners: 0 })
})
