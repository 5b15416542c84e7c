import { basename } from 'node:path'
import { unwrap, type Node } from './ast'
import { bindingOf, bindingsIn, exportName, type Binding } from './scope'
import type { Source } from './source'

export interface Exports {
  /** What a file passes on from another is described as an import. */
  named: Map<string, Binding>
  /** The files of its `export *`. */
  stars: string[]
}

const known = new WeakMap<Source, Exports>()

export function exportsOf(source: Source): Exports {
  if (!known.has(source)) known.set(source, read(source))
  return known.get(source)!
}

function read({ program, path }: Source): Exports {
  const { named, stars }: Exports = { named: new Map(), stars: [] }
  const unnamed = (name: string, declaration: Node): Binding => ({
    name: name === 'default' ? `_${basename(path)}`.replace(/\..*|\W/g, '').replace(/^_(?=\D)/, '') : name,
    scope: program,
    declaration,
    references: [],
  })
  for (const statement of program.body) {
    if (statement.type === 'ExportAllDeclaration') stars.push(statement.source.value)
    if (statement.type === 'ExportDefaultDeclaration' && statement.declaration) {
      const { declaration } = statement
      const own = bindingOf(
        declaration.type.endsWith('Declaration') ? (declaration as { id?: Node }).id : declaration,
      )
      named.set('default', own ?? { ...unnamed('default', declaration), value: unwrap(declaration) })
    }
    if (statement.type !== 'ExportNamedDeclaration') continue
    for (const binding of statement.declaration ? bindingsIn(statement.declaration) : []) {
      if (binding.scope === program) named.set(binding.name, binding)
    }
    for (const specifier of statement.specifiers) {
      const name = exportName(specifier.exported)
      const local = specifier.type === 'ExportSpecifier' ? specifier.local : undefined
      const origin = statement.source && {
        from: statement.source.value,
        name: local ? exportName(local) : '*',
      }
      const binding = origin ? { ...unnamed(name, specifier), origin } : bindingOf(local)
      if (binding) named.set(name, binding)
    }
  }
  return { named, stars }
}
