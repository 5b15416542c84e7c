import type { ProgressMessage } from '../../protocol/http'
import type { Task } from '../types'

/** A fast link delivers thousands of chunks a second, and each event would be a task on the main thread. */
const INTERVAL_MS = 50

/** Reports the progress of one body to the main thread. */
export interface Meter {
  update(loaded: number, total: number | undefined): void
  /** Sends the last event at once. */
  finish(total: number): void
}

/** Makes a meter that sends the first update at once, and after that the latest of each interval. */
export function createMeter(direction: ProgressMessage[0], task: Task): Meter {
  let waiting: ProgressMessage | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let highest = 0
  let finished = false

  function flush(): void {
    clearTimeout(timer)
    timer = waiting && setTimeout(flush, INTERVAL_MS)
    if (waiting) task.emit(waiting)
    waiting = undefined
  }

  return {
    update(loaded, total) {
      // A redirect sends the body again from its start, and the last byte is for `finish` to report.
      if (finished || loaded <= highest || loaded === total) return
      highest = loaded
      waiting = [direction, { loaded, total, progress: total && loaded / total }]
      if (!timer) flush()
    },
    finish(total) {
      if (finished) return
      finished = true
      waiting = [direction, { loaded: total, total, progress: 1 }]
      flush()
    },
  }
}
