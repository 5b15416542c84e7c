import type { Host } from '../types'

interface Tree {
  modules?: Record<string, Tree>
}

const own = <Value>(record: Record<string, Value> | undefined, key: string): Value | undefined =>
  record && Object.hasOwn(record, key) ? record[key] : undefined

/** A module is served under its path, or is among the `modules` of one that is. */
function find(served: Record<string, Tree>, key: string): Tree | undefined {
  const cut = key.lastIndexOf('/')
  const parent = cut > 0 ? key.slice(0, cut) : '/'
  return (
    own(served, key) ?? (key === '/' ? undefined : own(find(served, parent)?.modules, key.slice(cut + 1)))
  )
}

/**
 * A host on which a module that is not served is an empty one. A call lists every module in its reach, and must
 * fail only if it comes to use one that the worker lacks.
 */
export function withEveryModule(host: Host): Host {
  const served = new Proxy(
    {},
    {
      getOwnPropertyDescriptor: () => ({ configurable: true }),
      get: (_target, key: string) => find((host.served ?? {}) as Record<string, Tree>, key) ?? {},
    },
  )
  return { ...host, served }
}
