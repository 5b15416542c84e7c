import { needsGenerator } from '../../errors/core'
import type { RunEvent } from '../../protocol/messages'
import type { Task } from '../types'

/** Emits each value of what a function returned, and goes on only when the main thread asks for the next. */
export async function drain(result: unknown, task: Task, emit: (event: RunEvent) => void): Promise<void> {
  const values = Object(result)
  if (!values[Symbol.asyncIterator] && !values[Symbol.iterator]) throw needsGenerator()
  let resume: (() => void) | undefined
  task.onInput = task.signal.onabort = () => resume?.()
  for await (const yielded of values) {
    if (task.signal.aborted) break
    emit({ yielded })
    await new Promise<void>((resolve) => (resume = resolve))
    if (task.signal.aborted) break
  }
}

export default drain
