/**
 * Long jobs are generators that yield wherever they could pause. The page runs them in slices; a worker runs them
 * with this.
 */
export function atOnce<Result>(steps: Generator<void, Result>): Result {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
  }
}
