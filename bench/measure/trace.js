// Blocks are read from Chromium's own record of each task that the page's main thread ran. That has
// microsecond steps, covers message deserialisation, garbage collection and rendering, and needs no timer or
// message loop in the page, which would take up a core and add to the time being measured.

const TASK = 'ThreadControllerImpl::RunTask'

export const nextEvent = (session, name) => new Promise((resolve) => session.once(name, resolve))

/** Runs `work` and returns the trace events of that time. */
export async function trace(session, work) {
  const chunks = []
  session.on('Tracing.dataCollected', ({ value }) => chunks.push(value))
  await session.send('Tracing.start', {
    traceConfig: { includedCategories: ['toplevel', 'blink.user_timing'], excludedCategories: ['*'] },
  })
  await work()
  const [{ dataLossOccurred }] = await Promise.all([
    nextEvent(session, 'Tracing.tracingComplete'),
    session.send('Tracing.end'),
  ])
  if (dataLossOccurred) throw new Error('The trace overflowed: use fewer repeats')
  return chunks.flat()
}

/** The longest block, the total main-thread time and the wall time of call `k`, in milliseconds. */
export function timesOfCall(events, k) {
  const [start, answered, settled] = ['start', 'answered', 'settled'].map((mark) =>
    events.find(({ name }) => name === `${mark} ${k}`),
  )
  const blocks = events
    .filter(({ name, pid, tid }) => name === TASK && pid === start.pid && tid === start.tid)
    .filter(({ ts, dur }) => ts + dur >= start.ts && ts < settled.ts)
    .map(({ dur }) => dur / 1000)
  if (!blocks.length)
    throw new Error(`The trace has no ${TASK} events; this Chromium may name them otherwise`)
  return {
    block: blocks.reduce((longest, block) => Math.max(longest, block)),
    busy: blocks.reduce((sum, block) => sum + block),
    wall: (answered.ts - start.ts) / 1000,
  }
}
