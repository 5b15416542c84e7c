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

  try {
    const vue = { reactive, ref, shallowReactive }
    return await scenario({ http: client(), client, server, failure, origin, otherOrigin, ...vue }, ...args)
  } finally {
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
