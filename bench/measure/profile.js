const FUNCTIONS_SHOWN = 15

/** Samples a session's thread during `work`. Each sample has a function's name, and a start and a length in µs. */
export async function sample(session, work) {
  await session.send('Profiler.enable')
  await session.send('Profiler.setSamplingInterval', { interval: 250 })
  await session.send('Profiler.start')
  await work()
  const { nodes, samples, timeDeltas, startTime } = (await session.send('Profiler.stop')).profile

  const names = new Map(nodes.map(({ id, callFrame }) => [id, nameOf(callFrame)]))
  let ts = startTime
  // A sample lasts until the next one is taken.
  return samples
    .map((id, index) => ({
      name: names.get(id),
      ts: (ts += timeDeltas[index]),
      dur: timeDeltas[index + 1] ?? 0,
    }))
    .filter(({ name }) => name !== '(idle)')
}

/** The functions with the most self time in some spans of a trace, which has the same clock. In ms for each span. */
export function topFunctions(samples, spans) {
  const selfTimes = new Map()
  for (const { name, ts, dur } of samples) {
    if (spans.some((span) => ts >= span.ts && ts < span.ts + span.dur))
      selfTimes.set(name, (selfTimes.get(name) ?? 0) + dur / 1000 / spans.length)
  }
  return [...selfTimes].sort((a, b) => b[1] - a[1]).slice(0, FUNCTIONS_SHOWN)
}

function nameOf({ functionName, url, lineNumber }) {
  return `${functionName || '(anonymous)'}${url ? ` :${lineNumber + 1}` : ''}`
}
