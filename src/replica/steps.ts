/**
 * Long jobs are generators that yield wherever they could pause. The main thread runs them in slices; a worker
 * runs them with this.
 */
export function atOnce<Result>(steps: Generator<void, Result, boolean | undefined>): Result {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
  }
}
