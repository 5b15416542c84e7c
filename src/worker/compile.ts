import { missingScope, startFailed } from '../errors/pool'
import type { AnyFunction, Code } from '../protocol/messages'
import type { Host } from './types'

/** Code that is generated anew for each call must not fill the worker's memory. */
const MAX_CACHED = 1000

/** As V8 and Firefox word it, and as Safari does. */
const MISSING_NAME = /^(\S+) is not defined|find variable: (\S+)/

const scope = globalThis as { importScripts?(...urls: string[]): void; __offloaded?: unknown }

/** Whether this is a classic Web Worker. A module worker has `importScripts` too, but there it only throws. */
export function isClassicWorker(): boolean {
  try {
    scope.importScripts!()
    return true
  } catch {
    return false
  }
}

/** Gives the value of an expression. A classic Web Worker loads it as a script, which needs no `unsafe-eval`. */
export function evaluate(expression: string): unknown {
  if (!isClassicWorker()) return (0, eval)(expression)
  const url = URL.createObjectURL(new Blob([`self.__offloaded=${expression}`], { type: 'text/javascript' }))
  try {
    scope.importScripts!(url)
    return scope.__offloaded
  } catch (error) {
    throw (error as Error).name === 'NetworkError'
      ? startFailed('it may not load blob: scripts', error)
      : error
  } finally {
    URL.revokeObjectURL(url)
  }
}

/** Makes a host's `compile` and `explain`. `lookUp` resolves the handles of an inline worker. */
export function createCompiler(lookUp?: (handle: number) => AnyFunction): Pick<Host, 'compile' | 'explain'> {
  const cache = new Map<string, AnyFunction>()

  function compile(code: Code): AnyFunction {
    if (typeof code === 'number') return lookUp!(code)
    let fn = cache.get(code)
    if (!fn) {
      try {
        // `__name` is the helper that esbuild's keepNames puts into functions.
        fn = evaluate(`(__name=>(${code}\n))(f=>f)`) as AnyFunction
      } catch (error) {
        // The text parsed where it was written, so it leans on its surroundings.
        const name = error instanceof SyntaxError && /import\.meta|\bsuper\b|(?<=\.)#[\w$]+/.exec(code)
        throw name ? missingScope(name[0], error) : error
      }
      if (cache.size >= MAX_CACHED) cache.clear()
      cache.set(code, fn)
    }
    return fn
  }

  function explain(error: unknown, codes: readonly Code[], canBundle?: boolean): unknown {
    const match = error instanceof ReferenceError && MISSING_NAME.exec(error.message)
    const name = match && (match[1] ?? match[2])
    return name && codes.join().includes(name) ? missingScope(name, error, canBundle) : error
  }

  return { compile, explain }
}
