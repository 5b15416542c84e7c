import { findUncloneable, objectsIn } from '../cloneable'
import { needsGenerator, needsStream, notServed } from '../errors/core'
import type { Code, RunEvent, RunPayload } from '../protocol'
import { routeMessages, type Post } from './run-messages'
import { loadScripts } from './run-scripts'
import type { Reply, Runtime, Task } from './types'

type UserFunction = (...args: unknown[]) => unknown

/** How many of a result's objects are searched for buffers, so that a large result is not walked twice. */
const MAX_SEARCHED = 10_000

function buffersIn(result: object): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>()
  let searched = 0
  for (const value of objectsIn(result)) {
    const buffer = ArrayBuffer.isView(value) ? value.buffer : value
    // A view of a part shares its buffer with other data, as Node's small Buffers do.
    if (buffer instanceof ArrayBuffer && buffer.byteLength === (value as ArrayBuffer).byteLength) {
      buffers.add(buffer)
    }
    if (++searched === MAX_SEARCHED) break
  }
  return [...buffers]
}

function emit(task: Task, event: RunEvent, transfer?: Transferable[]): void {
  try {
    task.emit(event, transfer)
  } catch (error) {
    const [[name, value]] = Object.entries(event)
    throw findUncloneable(value, name) ?? error
  }
}

function single(result: unknown): unknown {
  if (Object.prototype.toString.call(result).endsWith('Generator]')) throw needsStream()
  return result
}

/** Emits each value, and goes on only when the main thread asks for the next. */
async function drain(result: unknown, task: Task): Promise<void> {
  const values = Object(result)
  if (!values[Symbol.asyncIterator] && !values[Symbol.iterator]) throw needsGenerator()
  let resume: (() => void) | undefined
  task.onInput = task.signal.onabort = () => resume?.()
  for await (const yielded of values) {
    if (task.signal.aborted) break
    emit(task, { yielded })
    await new Promise<void>((resolve) => (resume = resolve))
    if (task.signal.aborted) break
  }
}

/** Runs the functions of `run`, `stream` and `create`. */
const runtime: Runtime = (host) => {
  const setPost = host.mode === 'inline' ? undefined : routeMessages()

  /** A function that names `postMessage` gets this call's own, which no later call can be mistaken for. */
  function compile(code: Code, post: Post): UserFunction {
    return typeof code === 'string' && code.includes('postMessage')
      ? ((host.compile(`postMessage=>(${code}\n)`) as UserFunction)(post) as UserFunction)
      : (host.compile(code) as UserFunction)
  }

  const method =
    (finish: (result: unknown, task: Task) => unknown) =>
    async ({ code, args, helpers, scripts, move }: RunPayload, task: Task): Promise<Reply> => {
      const post: Post = (message, transfer) => emit(task, { message }, transfer)
      try {
        if (scripts) await loadScripts(scripts)
        const fn = host.mode === 'module' ? host.served?.[code] : compile(code, post)
        if (typeof fn !== 'function') throw notServed(String(code))
        for (const [index, helper] of helpers) args[index] = compile(helper, post)
        setPost?.(post)
        const value = await finish(await fn(...args), task)
        return {
          value,
          transfer: move && typeof value === 'object' && value ? buffersIn(value) : undefined,
          blame: () => findUncloneable(value, 'result'),
        }
      } catch (error) {
        throw host.explain(error, [code, ...helpers.map(([, helper]) => helper)])
      } finally {
        setPost?.(undefined)
      }
    }

  return { run: method(single), stream: method(drain) }
}

export default runtime
