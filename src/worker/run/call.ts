import { findUncloneable, tagOf } from '../../protocol/cloneable'
import { needsStream } from '../../errors/core'
import { missingScope } from '../../errors/pool'
import type { Code, RunEvent, RunPayload } from '../../protocol/messages'
import { buffersIn } from '../buffers'
import { routeMessages, type Post } from './messages'
import { loadScripts } from './scripts'
import type { drain as Drain } from './stream'
import type { Host, Reply, Runtime, Task } from '../types'

/** A function given to `run` or `stream`. */
export type UserFunction = (...args: unknown[]) => unknown

/** The `this` of every function. With the bare global, a component's `this.count * 2` would quietly give NaN. */
const guardedGlobal = new Proxy(globalThis as Record<PropertyKey, unknown>, {
  get(scope, key) {
    if (!(key in scope)) throw missingScope(`this.${String(key)}`)
    const value = scope[key] as UserFunction | undefined
    // The platform's methods refuse a proxy as their `this`.
    return value?.bind && !value.prototype ? value.bind(scope) : value
  },
})

/**
 * Runs the functions of `run`, `stream` and `create`.
 *
 * @param find For a module worker, which may not be allowed to compile text: gives a function that it has.
 */
export function createRunner(
  host: Host,
  find?: (key: Code) => UserFunction,
  builtInDrain?: typeof Drain,
): ReturnType<Runtime> {
  const setPost = host.mode === 'inline' ? undefined : routeMessages()
  // Or a variable called `name`, left behind on the main thread, would read as the worker's name.
  if (host.mode === 'source') delete (globalThis as { name?: unknown }).name

  async function run([code, args, helpers, move, scripts, drain]: RunPayload, task: Task): Promise<Reply> {
    function emit(event: RunEvent, transfer?: Transferable[]): void {
      try {
        task.emit(event, transfer)
      } catch (error) {
        const [[name, value]] = Object.entries(event)
        throw findUncloneable(value, name) ?? error
      }
    }
    const post: Post = (message, transfer) => emit({ message }, transfer)
    // Each function gets this call's own `postMessage`, which no later call can be mistaken for.
    const compile = (given: Code): UserFunction =>
      (typeof given === 'string'
        ? (host.compile(`function(postMessage){return(${given}\n)}`) as UserFunction).call(
            guardedGlobal,
            post,
          )
        : host.compile(given)) as UserFunction

    try {
      if (scripts) await loadScripts(scripts)
      const fn = (find ?? compile)(code)
      for (const [index, helper] of helpers) args[index] = compile(helper)
      setPost?.(post)
      let value = await fn.apply(guardedGlobal, args)
      if (drain) value = await (builtInDrain ?? (host.compile(drain) as typeof Drain))(value, task, emit)
      if (tagOf(value).endsWith('Generator')) throw needsStream()
      return {
        value,
        transfer: move ? buffersIn(value) : [],
        blame: () => findUncloneable(value, 'result'),
      }
    } catch (error) {
      throw host.explain(error, [code, ...helpers.flat()], !find)
    } finally {
      setPost?.(undefined)
    }
  }

  return { run }
}

export default createRunner
