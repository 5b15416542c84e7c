// Taken before the runtime starts to watch for the user's timers.
const { setTimeout: startTimer } = globalThis

/** The actions that one call dispatches. They belong to its transaction, awaited or not. */
export class Dispatches {
  /** Whether the call has returned, so that a commit comes too late. */
  haveEnded = false

  #running = new Set<Promise<unknown>>()

  /** The promise that `dispatch` returns. It settles in the same tick as Vuex's, so actions interleave alike. */
  add(result: PromiseLike<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const settled = Promise.resolve(result.then(resolve, reject))
      this.#running.add(settled)
      void settled.then(() => this.#running.delete(settled))
    })
  }

  /** Resolves to the outermost action's result, once all others are done. */
  async outlast(result: unknown): Promise<unknown> {
    const value = await result
    while (this.#running.size) {
      await Promise.all(this.#running)
      // A `dispatch().then()` that nobody awaits can be a chain of any length, with a commit at its end.
      await new Promise((resolve) => startTimer(resolve))
    }
    this.haveEnded = true
    return value
  }
}
