import { count } from './format'
import { HISTORY_MS, type Timeline } from './frames'

const SLOW_FRAME_MS = 100
const TALLEST_MS = 2000
const GRID_MS = [17, 100, 1000]
const AXIS_WIDTH = 62
const LANE_HEIGHT = 24
const LABEL_ROOM = 24

export interface View {
  width: number
  height: number
  colours: Record<string, string>
}

/** Returns a function that writes centred labels from left to right, leaving out those that would overlap. */
function spacedLabels(context: CanvasRenderingContext2D) {
  let usedUpTo = 0
  return (text: string, x: number, y: number) => {
    const half = context.measureText(text).width / 2
    if (x - half < usedUpTo) return
    context.fillText(text, x, y)
    usedUpTo = x + half + 4
  }
}

/** Draws each frame as a bar that is as wide as it lasted, over a lane that shows what the user did. */
export function drawFrames(
  context: CanvasRenderingContext2D,
  { width, height, colours }: View,
  { frames, spans }: Timeline,
) {
  const now = performance.now()
  const right = width - AXIS_WIDTH
  const bottom = height - LANE_HEIGHT
  const x = (time: number) => right * (1 - (now - time) / HISTORY_MS)
  const middle = (start: number, end: number) => (Math.max(0, x(start)) + x(end)) / 2
  // A square-root scale keeps a smooth frame visible beside one that is a hundred times as long.
  const y = (ms: number) => bottom - (bottom - 14) * Math.sqrt(Math.min(ms, TALLEST_MS) / TALLEST_MS)

  context.clearRect(0, 0, width, height)
  context.font = '11px Inter, system-ui, sans-serif'
  context.textAlign = 'left'
  for (const ms of GRID_MS) {
    context.fillStyle = colours.line
    context.fillRect(0, Math.round(y(ms)), right + 4, 1)
    context.fillStyle = colours.muted
    context.fillText(`${count(ms)} ms`, right + 8, y(ms) + 4)
  }

  context.textAlign = 'center'
  for (const { end, duration } of frames) {
    const left = Math.floor(x(end - duration))
    context.fillStyle = duration >= SLOW_FRAME_MS ? colours.slow : colours.smooth
    context.fillRect(left, y(duration), Math.max(1, Math.floor(x(end)) - left), bottom - y(duration))
  }

  const labelFrame = spacedLabels(context)
  const slowFrames = frames.filter(({ duration }) => duration >= SLOW_FRAME_MS)
  context.fillStyle = colours.slow
  for (const { end, duration } of slowFrames) {
    const centre = middle(end - duration, end)
    const isBesideTaller = slowFrames.some(
      (other) =>
        other.duration > duration &&
        x(other.end) > centre - LABEL_ROOM &&
        x(other.end - other.duration) < centre + LABEL_ROOM,
    )
    if (!isBesideTaller) labelFrame(count(duration), centre, y(duration) - 4)
  }

  const labelSpan = spacedLabels(context)
  for (const { name, mode, start, end = now } of spans) {
    context.fillStyle = colours[mode]
    context.fillRect(x(start), bottom + 4, Math.max(2, x(end) - x(start)), 4)
    labelSpan(name, middle(start, end), bottom + 20)
  }
}
