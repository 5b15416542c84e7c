import { createHttp, HttpError } from 'pinia-offload/http'
import { reactive, ref, shallowReactive } from 'vue'

/** Runs a scenario with the tools below, and ends the clients that it made. */
export async function play(scenario, origin, otherOrigin, args) {
  const clients = []
  const control = async (path) => (await fetch(`${otherOrigin}api/${path}`)).json()

  function client(options) {
    clients.push(createHttp({ baseURL: `${origin}api`, ...options }))
    return clients.at(-1)
  }

  const server = {
    arrived: (...names) => Promise.all(names.map((name) => control(`wait/arrived/${name}`))),
    closed: (name) => control(`wait/closed/${name}`),
    release: (...names) => Promise.all(names.map((name) => control(`fire/release/${name}`))),
    log: () => control('log'),
  }

  const { setTimeout: realSetTimeout, Worker: RealWorker } = globalThis

  /** Takes over the timers of `ms` milliseconds. Gives a function that waits for the next one and fires it. */
  function holdTimers(ms) {
    const held = []
    let wake
    globalThis.setTimeout = (callback, delay, ...rest) => {
      if (delay !== ms) return realSetTimeout(callback, delay, ...rest)
      held.push(callback)
      wake?.()
      return realSetTimeout(() => {})
    }
    return async () => {
      if (!held.length) await new Promise((resolve) => (wake = resolve))
      held.shift()()
    }
  }

  /** In a page: lists the workers that start from now on, and which of them each request is sent to. */
  function watchWorkers() {
    const seen = { workers: [], requests: [] }
    globalThis.Worker = class extends RealWorker {
      index = seen.workers.push(this) - 1
      postMessage(message, transfer) {
        if (JSON.stringify(message).includes(origin + 'api')) seen.requests.push(this.index)
        super.postMessage(message, transfer)
      }
    }
    return seen
  }

  try {
    const vue = { reactive, ref, shallowReactive }
    const tools = {
      http: client(),
      client,
      server,
      failure,
      holdTimers,
      watchWorkers,
      origin,
      otherOrigin,
      ...vue,
    }
    return await scenario(tools, ...args)
  } finally {
    Object.assign(globalThis, { setTimeout: realSetTimeout }, RealWorker && { Worker: RealWorker })
    for (const each of clients) each.terminate()
  }
}

/** The error that `promise` rejects with, in a form that can leave a page. */
function failure(promise) {
  return promise.then(
    () => 'resolved',
    (error) => {
      const { name, code, message, response } = error
      return { name, code, message, response, isHttpError: error instanceof HttpError }
    },
  )
}
