import { missingScope, startFailed } from '../errors/pool'
import type { AnyFunction, Code } from '../protocol'
import type { CompileOptions, Host } from './types'

/** Code that is generated anew for each call must not fill the worker's memory. */
const MAX_CACHED = 1000

/** V8 and Firefox, Safari, and all three for a name that `hide` has left uninitialised. */
const MISSING_NAME = /^(\S+) is not defined|find variable: (\S+)|['`](.+)' before init/

/** The variables through which Vite, Vitest and webpack reach an import. */
const IMPORT_WRAPPER = /^__vi(te_ssr)?_import_|__WEBPACK_IMPORTED_MODULE_/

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

/** The members that `text` reads from an import's wrapper, which are the names that the user wrote. */
function importedNames(wrapper: string, text: string): string {
  const members = text
    .split(wrapper)
    .slice(1)
    .map((rest) => /^(?:\.|\[["'])([\w$]+)/.exec(rest)?.[1])
  return [...new Set(members)].filter((member) => member && member !== 'default').join('", "') || wrapper
}

/** Makes a host's `compile` and `explain`. `lookUp` resolves the handles of an inline worker. */
export function createCompiler(lookUp?: (handle: number) => AnyFunction): Pick<Host, 'compile' | 'explain'> {
  const cache = new Map<string, AnyFunction>()
  const hidden = new Set<string>()

  function compile(code: Code, { strict, hide = [] }: CompileOptions = {}): AnyFunction {
    if (typeof code === 'number') return lookUp!(code)
    // The `let` is never reached, so its names throw for good. `__name` is the helper of esbuild's keepNames.
    const expression = `(__name=>{${strict ? '"use strict";' : ''}return(${code}\n);${hide.length ? `let ${hide}` : ''}})(f=>f)`
    let fn = cache.get(expression)
    if (!fn) {
      for (const name of hide) hidden.add(name)
      try {
        fn = evaluate(expression) as AnyFunction
      } catch (error) {
        // The text parsed where it was written, so it leans on its surroundings.
        const name = error instanceof SyntaxError && /import\.meta|\bsuper\b|(?<=\.)#[\w$]+/.exec(code)
        throw name ? missingScope(name[0], error) : error
      }
      if (cache.size >= MAX_CACHED) cache.clear()
      cache.set(expression, fn)
    }
    return fn
  }

  function explain(error: unknown, codes: readonly Code[]): unknown {
    const match = error instanceof ReferenceError && MISSING_NAME.exec(error.message)
    if (!match) return error
    const name = match[1] ?? match[2] ?? (hidden.has(match[3]) && match[3])
    const text = codes.join('\n')
    if (!name || !text.includes(name)) return error
    return missingScope(IMPORT_WRAPPER.test(name) ? importedNames(name, text) : name, error)
  }

  return { compile, explain }
}
