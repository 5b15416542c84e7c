import { useWebWorkerFn } from '@vueuse/core'
import { wrap } from 'comlink'
import { run } from 'pinia-offload/core'
import simpleWebWorker from 'simple-web-worker'
import workerpool from 'workerpool'

const add = (a, b) => a + b
const BATCH_MS = 100

const contenders = {
  // Its CommonJS build has an ES default export, which arrives wrapped once more.
  'simple-web-worker': () => (a, b) => (simpleWebWorker.default ?? simpleWebWorker).run(add, [a, b]),
  useWebWorkerFn: () => useWebWorkerFn(add).workerFn,
  workerpool() {
    const pool = workerpool.pool()
    return (a, b) => pool.exec(add, [a, b])
  },
  comlink: () => wrap(new Worker('/worker.js')),
  offload: () => (a, b) => run(add, [a, b]),
}

const started = {}

window.bench = {
  /** The mean time of a call in a batch, since one call is shorter than the clock's step. */
  async batch(contender) {
    const call = (started[contender] ??= contenders[contender]())
    const start = performance.now()
    let calls = 0
    while (performance.now() - start < BATCH_MS) {
      const sum = await call(calls, 1)
      if (sum !== ++calls) throw new Error(`${contender} answered ${sum} in place of ${calls}`)
    }
    return (performance.now() - start) / calls
  },
}
