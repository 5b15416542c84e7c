/** Tells from stack traces whose code is running. JavaScript has no other trace of that after an `await`. */

export interface Frame {
  /** Empty for an anonymous function. */
  name: string
  file: string
  line: number
  column: number
}

const MAX_FRAMES = 40

/** As V8 writes a frame, and as Firefox and Safari do. */
const V8_FRAME = /^\s*at (?:async )?(?:(.*?)(?: \[as .*?\])? \()?(.*?):(\d+):(\d+)\)?$/
const OTHER_FRAME = /^(?:[\w .]+\*)?(.*?)@(.*):(\d+):(\d+)$/

/** Where Vue, Pinia or the DOM call code that has nothing to do with what is further down: a render, a watcher. */
const CALLS_BACK =
  /(^|\.)(callWithErrorHandling|renderComponentRoot|triggerSubscriptions|dispatchEvent)$|ReactiveEffect/

/** Cheap, since the text is made only when it is read. */
export function captureStack(): Error {
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', MAX_FRAMES)
  const error = new Error()
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return error
}

/** The frames of one piece of the app's work, innermost first. */
export function framesOf({ stack = '' }: Error): Frame[] {
  const frames: Frame[] = []
  for (const text of stack.split('\n')) {
    const [isFrame, label = '', file, line, column] = V8_FRAME.exec(text) ?? OTHER_FRAME.exec(text) ?? []
    if (!isFrame) continue
    if (CALLS_BACK.test(label)) break
    frames.push({ name: /[\w$]*$/.exec(label)![0], file, line: +line, column: +column })
  }
  return frames
}

export function describeFrame({ name, file, line, column }: Frame): string {
  return `${name || 'A function'} (${file}:${line}:${column})`
}
