/** How long the main thread works before it lets the page in, in ms. */
const SLICE = 6

/** A new task, without the 4 ms floor of timers or their throttling in a background tab. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = () => {
      port1.close()
      resolve()
    }
    port2.postMessage(0)
  })
}

/**
 * Runs a job in slices. Each `yield` is told whether other code has run meanwhile.
 * @param cost Has the time of each slice added to it.
 */
export async function inSlices<Result>(
  steps: Generator<void, Result, boolean>,
  cost: { ms: number },
): Promise<Result> {
  let start = performance.now()
  for (let paused = false; ;) {
    const step = steps.next(paused)
    const spent = performance.now() - start
    paused = spent > SLICE
    if (step.done || paused) cost.ms += spent
    if (step.done) return step.value
    if (!paused) continue
    await nextTask()
    start = performance.now()
  }
}
