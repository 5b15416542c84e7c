import { startTimer } from '../store/promises'

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'

/** The actions that one call dispatches. They belong to its transaction, awaited or not. */
export class Dispatches {
  #running = new Set<Promise<unknown>>()

  /**
   * The promise that `dispatch` returns. It settles in the same tick as Vuex's, so actions interleave alike.
   * @param results What each action of the type has returned.
   */
  add(results: unknown[]): Promise<unknown> {
    const [first] = results
    const outcome =
      results.length > 1 ? Promise.all(results) : isThenable(first) ? first : Promise.resolve(first)
    return new Promise((resolve, reject) => {
      const settled = Promise.resolve(outcome.then(resolve, reject))
      this.#running.add(settled)
      void settled.then(() => this.#running.delete(settled))
    })
  }

  /**
   * The outermost action's result, once all others are done. It is a promise only if need be: after a call that
   * returns none, the worker can use its objects again.
   */
  outlast(result: unknown): unknown {
    if (isThenable(result)) return Promise.resolve(result).then((value) => this.outlast(value))
    // With a timer, since a `dispatch().then()` that nobody awaits can be a chain of any length.
    if (this.#running.size)
      return this.outlast(
        Promise.all(this.#running).then(() => new Promise((resolve) => startTimer(resolve, 0, result))),
      )
    return result
  }
}
