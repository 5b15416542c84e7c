import * as core from 'pinia-offload/core'
import * as vue from 'vue'

/** Runs a scenario with the tools below, and ends the pools that it made. `site` is the URL of some files. */
export async function play(scenario, site, args) {
  const pools = []
  const realSetTimeout = globalThis.setTimeout

  function createPool(options) {
    pools.push(core.createPool(options))
    return pools.at(-1)
  }

  /** Gives the timers of `from` milliseconds another delay. */
  function retime(from, to) {
    globalThis.setTimeout = (callback, ms, ...rest) =>
      realSetTimeout(callback, ms === from ? to : ms, ...rest)
  }

  try {
    const pool = createPool({ size: 1 })
    const tools = {
      pool,
      createPool,
      retime,
      failure,
      occupy,
      workerId,
      workerFrom,
      until,
      collect,
      site,
      vue,
    }
    return await scenario({ ...core, ...tools }, ...args)
  } finally {
    globalThis.setTimeout = realSetTimeout
    for (const pool of pools) pool.terminate()
  }
}

/** What a promise rejects with, or a function throws, in a form that can leave a page. */
async function failure(attempt) {
  try {
    await (typeof attempt === 'function' ? attempt() : attempt)
    return 'no failure'
  } catch (error) {
    const { name, code, message, path } = error
    return { name, message, ...(error instanceof core.OffloadError && { code, path }) }
  }
}

/** Keeps one worker of a pool busy, and resolves to the function that frees it. */
async function occupy(pool) {
  const steps = pool.stream(function* () {
    yield
  })
  await steps.next()
  return () => steps.next()
}

/** Tells one worker from another. */
function workerId(pool) {
  return pool.run(() => (self.id ??= Math.random()))
}

/** Starts a worker of the platform's own kind from text. */
function workerFrom(text) {
  const threads = globalThis.process?.getBuiltinModule('worker_threads')
  if (threads) return new threads.Worker(text, { eval: true })
  return new Worker(URL.createObjectURL(new Blob([text], { type: 'text/javascript' })))
}

async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 5))
}

async function collect(values) {
  const all = []
  for await (const value of values) all.push(value)
  return all
}
