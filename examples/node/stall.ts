/** The longest time in ms for which a 1 ms timer had to wait while `work` ran. */
export async function longestStall(work: () => unknown) {
  let longest = 0
  let previous = performance.now()
  function tick() {
    const now = performance.now()
    longest = Math.max(longest, now - previous)
    previous = now
  }
  const timer = setInterval(tick, 1)
  try {
    await work()
    tick()
  } finally {
    clearInterval(timer)
  }
  return longest
}
