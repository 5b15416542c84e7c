// Finds blocks from inside the page, as the longest wait between the beats of a 1 ms timer. That reads up to a
// millisecond or two too long for every contender alike. A message loop would be finer, but takes a whole core.
const beats = []

export function startHeartbeat() {
  // Going through a message keeps the timer from being slowed to 4 ms as a nested one.
  const { port1, port2 } = new MessageChannel()
  function beat() {
    beats.push(performance.now())
    port2.postMessage(null)
  }
  port1.onmessage = () => {
    beats.push(performance.now())
    setTimeout(beat, 1)
  }
  beat()
}

export function timesOfCall(k) {
  const [start, answered, settled] = ['start', 'answered', 'settled'].map(
    (mark) => performance.getEntriesByName(`${mark} ${k}`)[0].startTime,
  )
  const times = [start, ...beats.filter((time) => time > start && time < settled), settled]
  const block = times.reduce(
    (longest, time, index) => Math.max(longest, time - (times[index - 1] ?? time)),
    0,
  )
  return { block, wall: answered - start }
}
