import { startTimer } from './promises'

/** On average at most one report is sent in this many ms. A short burst goes out at once. */
const INTERVAL = 16
const BURST = 8

export interface Progress {
  report(value: number): void
  /** Sends the last value if it was held back. */
  flush(): void
}

/** Thins out reports by the clock rather than by a timer, which a busy loop would never let fire. */
export function throttle(send: (value: number) => void): Progress {
  let allowedAt = 0
  let held: { value: number } | undefined

  function flush(): void {
    if (held) send(held.value)
    held = undefined
  }

  function report(value: number): void {
    const now = performance.now()
    if (now >= allowedAt) {
      allowedAt = Math.max(allowedAt, now - BURST * INTERVAL) + INTERVAL
      held = undefined
      send(value)
    } else if (held) held.value = value
    else {
      const waiting = (held = { value })
      startTimer(() => held === waiting && flush(), INTERVAL)
    }
  }

  return { report, flush }
}
