import type { Node } from './ast'
import type { Source } from './source'
import { exportName, type Origin } from './values'

/** What a file exports. */
export interface Exports {
  /** Each name that it declares itself, with its identifier or expression. */
  own: Map<string, Node>
  /** Those that it passes on from another file. `export * as name` has the origin `*`. */
  passedOn: Map<string, Required<Origin>>
  /** The files of its `export *`. */
  stars: string[]
}

const known = new WeakMap<Source, Exports>()

export function exportsOf(source: Source): Exports {
  if (!known.has(source)) known.set(source, read(source))
  return known.get(source)!
}

function read(source: Source): Exports {
  const { own, passedOn, stars }: Exports = { own: new Map(), passedOn: new Map(), stars: [] }
  for (const statement of source.program.body) {
    if ('exportKind' in statement && statement.exportKind === 'type') continue
    if (statement.type === 'ExportDefaultDeclaration') {
      const { declaration } = statement
      own.set(
        'default',
        declaration.type.endsWith('Declaration') && 'id' in declaration
          ? (declaration.id ?? declaration)
          : declaration,
      )
    } else if (statement.type === 'ExportAllDeclaration') {
      stars.push(statement.source.value)
    } else if (statement.type === 'ExportNamedDeclaration') {
      for (const binding of statement.declaration ? source.bindingsIn(statement.declaration) : []) {
        if (binding.scope === source.program) own.set(binding.name, source.identifierOf(binding))
      }
      for (const specifier of statement.specifiers) {
        const name = exportName(specifier.exported)
        const local = specifier.type === 'ExportSpecifier' ? specifier.local : undefined
        if (!statement.source) own.set(name, local!)
        else passedOn.set(name, { from: statement.source.value, name: local ? exportName(local) : '*' })
      }
    }
  }
  return { own, passedOn, stars }
}
