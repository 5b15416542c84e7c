import type { Trace } from './trace'

/** Less than this is lost in a frame, whatever the action would have cost. */
const NOTICEABLE_MS = 8

/** A generous guess at how much slower an action is on reactive state than on a worker's plain objects. */
const PROXY_FACTOR = 100

/** For each action whose last warm call was a loss, whether the hint has been given. */
const losses = new Map<string, boolean>()

/** Says once that an action is not worth offloading. It takes two such calls in a row, since one can be bad luck. */
export function hintIfWasteful({ name, isCold, mainMs, writingMs, actionMs }: Trace): void {
  if (isCold || losses.get(name)) return
  // The plain action would have had to write, and to run the watchers, too.
  const overhead = mainMs - writingMs
  if (overhead < NOTICEABLE_MS || overhead <= actionMs * PROXY_FACTOR) return void losses.delete(name)
  const isRepeat = losses.has(name)
  losses.set(name, isRepeat)
  if (!isRepeat) return
  console.info(
    `[pinia-offload] Offloading ${name} cost the main thread ${Math.round(overhead)} ms, and the action ran for ${actionMs.toFixed(1)} ms. Send less with \`pick\` or smaller arguments, freeze data that does not change, or take the action out of \`offload\`.`,
  )
}
