const FUNCTIONS_SHOWN = 15

/** Samples the main thread during `work`, and returns the functions with the most self time. */
export async function profile(session, work) {
  await session.send('Profiler.enable')
  await session.send('Profiler.setSamplingInterval', { interval: 250 })
  await session.send('Profiler.start')
  await work()
  const { nodes, samples, timeDeltas } = (await session.send('Profiler.stop')).profile

  const names = new Map(nodes.map(({ id, callFrame }) => [id, nameOf(callFrame)]))
  const selfTimes = new Map()
  samples.forEach((id, index) => {
    const name = names.get(id)
    // A sample lasts until the next one is taken.
    selfTimes.set(name, (selfTimes.get(name) ?? 0) + (timeDeltas[index + 1] ?? 0) / 1000)
  })
  selfTimes.delete('(idle)')
  return [...selfTimes].sort((a, b) => b[1] - a[1]).slice(0, FUNCTIONS_SHOWN)
}

function nameOf({ functionName, url, lineNumber }) {
  return `${functionName || '(anonymous)'}${url ? ` :${lineNumber + 1}` : ''}`
}
