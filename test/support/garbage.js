import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

/** Waits for the next task first, since a `WeakRef` keeps its object through the task that has read it. */
export async function collectGarbage() {
  setFlagsFromString('--expose-gc')
  await new Promise(setImmediate)
  runInNewContext('gc')()
}
