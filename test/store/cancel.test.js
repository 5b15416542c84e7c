import { createPool } from 'pinia-offload'
import { expect, it, onTestFinished } from 'vitest'
import { markRaw } from 'vue'
import { offloaded, rejection } from './stores.js'

it.each([1, 30_000])(
  'gives the next call its own arguments and the true state after a cancel while %i rows were being sent',
  async (length) => {
    const pool = createPool({ size: 1 })
    onTestFinished(pool.terminate)
    function read(given) {
      return [given, this.n, this.rows.length]
    }
    const store = offloaded(() => ({ n: 0, rows: [] }), { read }, { pool })
    await store.read()
    const controller = new AbortController()
    // Only the transfer reads this.
    const trap = new Proxy({}, { ownKeys: () => (controller.abort(), []) })
    store.rows = [markRaw(trap), ...Array.from({ length }, (_, id) => ({ id }))]
    store.n = 1
    expect((await rejection(store.read('cancelled', controller.signal))).name).toBe('AbortError')
    expect(await store.read('next')).toEqual(['next', 1, length + 1])
  },
)
