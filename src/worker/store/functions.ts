import type { ServedStore } from '../../protocol/bundled'
import { noSource } from '../../errors/pool'
import { unknownName } from '../../errors/store'
import type { AnyFunction } from '../../protocol/messages'
import type { FunctionGroup, ModuleCode } from '../../protocol/store'
import type { Host } from '../types'
import type { Faults } from './faults'

/** Every word that could be a variable: all but those after a single dot. Strays, from strings say, do no harm. */
const NAME = /(?<![\w$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*/gu

/** Worker globals that a variable of the same name, left behind on the page, would be mistaken for. */
const LOOKALIKES = ['name', 'close', 'location', 'origin', 'fonts']

const globals = globalThis as Record<string, unknown>

/**
 * Compiles a function inside a scope that has a trap for each name that the worker lacks. A bare ReferenceError
 * would be swallowed by the action's own `catch`.
 */
function compile(host: Host, faults: Faults, source: string, hide: string[]): AnyFunction {
  const traps = Object.create(null) as object
  const bound: string[] = []
  for (const name of new Set(source.match(NAME))) {
    const hidden = hide.includes(name) || LOOKALIKES.includes(name)
    if (!hidden && name in globals) {
      // Bound ahead, since a lookup that passes through `with` is slow. Only a variable can change later.
      const value = globals[name]
      if (Object(value) === value || !Object.getOwnPropertyDescriptor(globals, name)?.writable)
        bound.push(name)
    } else if (name !== '__name' && (hidden || !source.includes(`typeof ${name}`))) {
      const get = (): unknown =>
        !hidden && name in globals
          ? globals[name]
          : faults.raise(host.explain(new ReferenceError(`${name} is not defined`), [source], true))
      Object.defineProperty(traps, name, { get, set: get })
    }
  }
  const scoped = `function(){with(this)return function({${bound}}){return function(){"use strict";return(${source}\n)}()}}`
  return (host.compile(scoped) as (this: object) => (globals: object) => AnyFunction).call(traps)(globals)
}

/**
 * Gets a store's functions from wherever this kind of worker has them.
 * @param onRun Is given the text of each function that comes to run, in a worker that compiles text.
 */
export function functionsOf(
  host: Host,
  faults: Faults,
  { key, sources, hide = [], handle }: ModuleCode,
  onRun?: (source: string) => void,
): ServedStore {
  if (handle !== undefined) return (host.compile(handle) as () => ServedStore)()
  if (!sources) {
    const served = host.served ?? {}
    if (!Object.hasOwn(served, key)) throw unknownName('The worker module', 'store', key, Object.keys(served))
    return served[key] as ServedStore
  }
  const functions: ServedStore = {}
  for (const [group, texts] of Object.entries(sources)) {
    const entries = Object.entries(texts).map(([name, source]) => {
      // Compiled on first use: most of a store's functions never run in a worker, and some could not.
      let compiled: AnyFunction | undefined
      function lazy(this: never, ...args: never[]): unknown {
        try {
          if (!compiled && source) onRun?.(source)
          compiled ??= source === null ? faults.raise(noSource(name)) : compile(host, faults, source, hide)
        } catch (error) {
          faults.raise(error)
        }
        return compiled!.apply(this, args)
      }
      return [name, lazy]
    })
    functions[group as FunctionGroup] = Object.fromEntries(entries)
  }
  return functions
}
