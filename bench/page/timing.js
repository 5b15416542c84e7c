const nextTask = () => new Promise((resolve) => setTimeout(resolve))
const nextFrame = () => new Promise(requestAnimationFrame)
const nextIdle = () => new Promise((resolve) => requestIdleCallback(resolve, { timeout: 1000 }))

/** Resolves when the page has painted and has nothing left to do. */
export async function settle() {
  await nextFrame()
  await nextIdle()
}

/**
 * Makes call `k` between marks that the trace is cut by. The span goes on after the answer, so that
 * rendering and any work that a contender puts off are charged to it too.
 */
export async function markedCall(call, k) {
  // A task of its own keeps the debugger's request out of the first block.
  await nextTask()
  performance.mark(`start ${k}`)
  await call(k)
  performance.mark(`answered ${k}`)
  await settle()
  performance.mark(`settled ${k}`)
}
