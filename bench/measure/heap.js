/** Bytes that a thread holds after a full collection, with the buffers behind typed arrays. */
export async function heapOf(session) {
  // Buffers that one collection finds dead are still counted until the next.
  for (let pass = 0; pass < 2; pass++) await session.send('HeapProfiler.collectGarbage')
  const { usedSize, backingStorageSize = 0 } = await session.send('Runtime.getHeapUsage')
  return usedSize + backingStorageSize
}

/** The sessions of a page's workers. It attaches the debugger to them, so do it after the timing. */
export async function workersOf(session) {
  const workers = []
  session.on('Target.attachedToTarget', ({ sessionId }) =>
    workers.push(session.connection().session(sessionId)),
  )
  await session.send('Target.setAutoAttach', {
    autoAttach: true,
    waitForDebuggerOnStart: false,
    flatten: true,
  })
  return workers
}

/** The same as `heapOf` for all of a page's workers. */
export async function heapOfWorkers(session) {
  let total = 0
  for (const worker of await workersOf(session)) total += await heapOf(worker)
  return total
}
