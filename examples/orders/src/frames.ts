import { onScopeDispose } from 'vue'
import type { Mode } from './modes'

export const HISTORY_MS = 12_000

export type Timeline = ReturnType<typeof useFrames>

interface Span {
  name: string
  mode: Mode
  start: number
  end?: number
  longestFrame: number
}

/**
 * Records the page's recent frames, and the spans of time that interactions took. Neither list is reactive:
 * they change on every frame, and the chart draws itself on every frame anyway.
 */
export function useFrames() {
  const frames: { end: number; duration: number }[] = []
  const spans: Span[] = []
  let previous = performance.now()
  let request = requestAnimationFrame(tick)

  function tick() {
    // The callback's own timestamp is when the frame was due, which hides how late it came.
    const now = performance.now()
    const duration = now - previous
    previous = now
    frames.push({ end: now, duration })
    for (const span of spans) if (!span.end) span.longestFrame = Math.max(span.longestFrame, duration)
    while (frames[0].end < now - HISTORY_MS) frames.shift()
    while ((spans[0]?.end ?? now) < now - HISTORY_MS) spans.shift()
    request = requestAnimationFrame(tick)
  }

  // A hidden tab gets no frames, and that pause is not a freeze.
  const skipPause = () => (previous = performance.now())
  document.addEventListener('visibilitychange', skipPause)

  onScopeDispose(() => {
    cancelAnimationFrame(request)
    document.removeEventListener('visibilitychange', skipPause)
  })

  /** Runs `work`, and resolves to the longest frame up to the one after its result was painted. */
  async function measure(name: string, mode: Mode, work: () => Promise<void>) {
    const span: Span = { name, mode, start: performance.now(), longestFrame: 0 }
    spans.push(span)
    try {
      await work()
      await new Promise(requestAnimationFrame)
      await new Promise(requestAnimationFrame)
      return span.longestFrame
    } finally {
      span.end = performance.now()
    }
  }

  return { frames, spans, measure }
}
