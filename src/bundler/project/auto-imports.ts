import { dirname } from 'node:path'
import { bindingsIn } from '../syntax/scope'
import { Source } from '../syntax/source'
import type { Host } from './project'

type Transform = (code: string, id: string) => Promise<{ code?: string } | string | null | undefined>

export interface OtherPlugin {
  name?: string
  transform?: unknown
}

/** Learns the app's auto-imports by having its own plugin for them add the imports to a list of names. */
export function autoImportsOf(plugins: readonly OtherPlugin[], context: object): Host['autoImports'] {
  const importers = plugins.filter(({ name }) => /auto-import|unimport|imports-transform/.test(name ?? ''))
  if (importers.length === 0) return undefined
  return async (names, importer) => {
    const id = `${dirname(importer)}/offload-names.js`
    let code = names.map((name) => `${name}();`).join('\n')
    for (const { transform } of importers) {
      const handler = (transform as { handler?: Transform } | undefined)?.handler ?? (transform as Transform)
      const result = await handler?.call(context, code, id)
      code = (typeof result === 'string' ? result : result?.code) ?? code
    }
    const found = bindingsIn(new Source(id, code).program)
    return new Map(
      found.flatMap(({ name, origin }) => (origin && names.includes(name) ? [[name, origin]] : [])),
    )
  }
}
