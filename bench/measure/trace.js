// Blocks are read from Chromium's own record of each task that the page's main thread ran. That has
// microsecond steps, covers message deserialisation, garbage collection and rendering, and needs no timer or
// message loop in the page, which would take up a core and add to the time being measured.

const TASK = 'ThreadControllerImpl::RunTask'
const COLLECTIONS = ['MinorGC', 'MajorGC']

export const nextEvent = (session, name) => new Promise((resolve) => session.once(name, resolve))

/** Runs `work` and returns the trace events of that time. */
export async function trace(session, work) {
  const chunks = []
  session.on('Tracing.dataCollected', ({ value }) => chunks.push(value))
  await session.send('Tracing.start', {
    traceConfig: { includedCategories: ['toplevel', 'blink.user_timing', 'v8'], excludedCategories: ['*'] },
  })
  await work()
  const [{ dataLossOccurred }] = await Promise.all([
    nextEvent(session, 'Tracing.tracingComplete'),
    session.send('Tracing.end'),
  ])
  if (dataLossOccurred) throw new Error('The trace overflowed: use fewer repeats')
  return chunks.flat()
}

/** The main thread's tasks during call `k`, and the span of them all. Times are in µs. */
export function tasksOfCall(events, k) {
  const [start, answered, settled] = ['start', 'answered', 'settled'].map((mark) =>
    events.find(({ name }) => name === `${mark} ${k}`),
  )
  const own = events
    .filter(({ pid, tid }) => pid === start.pid && tid === start.tid)
    .filter(({ ts, dur }) => ts + dur >= start.ts && ts < settled.ts)
  const tasks = own.filter(({ name }) => name === TASK)
  if (!tasks.length) throw new Error(`The trace has no ${TASK} events; this Chromium may name them otherwise`)
  return {
    tasks,
    longest: tasks.reduce((a, b) => (b.dur > a.dur ? b : a)),
    collections: own.filter(({ name }) => COLLECTIONS.includes(name)),
    whole: { ts: start.ts, dur: settled.ts - start.ts },
    wall: answered.ts - start.ts,
  }
}

/**
 * What else can make a block long, in ms: the longest pause for garbage collection, and the longest task by the time
 * that it was really running. With few cores, the system stops the page for the worker and for V8's own threads.
 */
export function causesOfCall(events, k) {
  const { tasks, collections } = tasksOfCall(events, k)
  const longest = (list, field) => list.reduce((most, event) => Math.max(most, event[field] ?? 0), 0) / 1000
  return { collection: longest(collections, 'dur'), running: longest(tasks, 'tdur') }
}

/** The longest block, the total main-thread time and the wall time of call `k`, in ms. */
export function timesOfCall(events, k) {
  const { tasks, longest, wall } = tasksOfCall(events, k)
  return {
    block: longest.dur / 1000,
    busy: tasks.reduce((sum, { dur }) => sum + dur, 0) / 1000,
    wall: wall / 1000,
  }
}
