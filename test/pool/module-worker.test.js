// @vitest-environment node
import { expect, it } from 'vitest'
import { describeEverywhere } from '../core/everywhere.js'
import { bundle } from '../support/browser.js'

/** A worker module that is ready only after it has been told so, and serves what the bundler plugin would. */
const MODULE = await bundle(
  {
    contents: `
      import { startModuleWorker } from './src/worker/base.ts'
      import run from './src/worker/run/index.ts'
      const go = new BroadcastChannel('go')
      go.onmessage = () => {
        go.close()
        startModuleWorker({ run }, { count: function* (to) { for (let n = 1; n <= to; n++) yield n } })
      }`,
  },
  { format: 'iife' },
)

describeEverywhere('a module worker', (attempt) => {
  it('gets no call before its handshake, and runs only what it serves', async () => {
    const [values, error] = await attempt(
      async ({ createPool, workerFrom, collect, failure, until }, text) => {
        const worker = () => workerFrom(text)
        const pool = createPool({ size: 1, worker })
        const count = Object.assign(() => {}, {
          [Symbol.for('pinia-offload.bundled')]: { worker, key: 'count' },
        })
        let results
        Promise.all([collect(pool.stream(count, [2])), failure(pool.run(() => 1))]).then(
          (all) => (results = all),
          (error) => (results = [String(error)]),
        )
        const go = new BroadcastChannel('go')
        await until(() => (go.postMessage('now'), results))
        go.close()
        return results
      },
      MODULE,
    )
    expect(values).toEqual([1, 2])
    expect(error).toMatchObject({ code: 'INVALID_CALL', message: expect.stringContaining('does not serve') })
  })
})
