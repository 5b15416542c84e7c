import type * as t from '@babel/types'
import type { Site } from '../sites/site'
import { startOf, type Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { effectImportsOf, importOf, packageOf } from '../syntax/values'
import { quote, type Code } from './code'
import { classImports } from './classes'
import { neededIn, statementFor } from './reached'

/** The worker module of a file: what its offloaded code reaches, and a call of `serve`. */
export function workerModule(source: Source, sites: Site[]): Code {
  const body = new Map<Node, Code>()
  for (const site of sites) {
    for (const node of neededIn(site.reach, source.program)) body.set(node, statementFor(site.reach, node))
  }
  const parts = [...body, ...sites.map((site) => [site.node, entriesOf(site)] as const)]
  return [
    `import { serve as __offloadServe } from 'pinia-offload/worker';`,
    importsOf(source, new Set(sites.flatMap((site) => site.reach.imports))),
    classImports(sites),
    'const __offloadSites = [];',
    parts.sort(([a], [b]) => startOf(a) - startOf(b)).map(([, code]) => code),
    '\n__offloadServe(Object.fromEntries(__offloadSites.flatMap((entries) => entries())));',
  ]
}

/** The entries are made last, since they may use what the file declares further down. */
function entriesOf({ reach, served }: Site): Code {
  const around = [...new Set(reach.needed.values())]
    .filter((scope) => scope !== reach.source.program && scope !== reach.setup?.fn)
    .sort((a, b) => startOf(a) - startOf(b))
  const blocks = around.map((scope) => ['{', neededIn(reach, scope).map((node) => statementFor(reach, node))])
  return ['__offloadSites.push(() => {', blocks, 'return [', served, '];', '}'.repeat(blocks.length), '});']
}

function importsOf(source: Source, bindings: Set<Binding>): Code {
  const packages = new Set([...bindings].map((binding) => packageOf(importOf(source, binding).from)))
  packages.delete(undefined)
  const effects = effectImportsOf(source)
  const declarations = source.program.body.filter((node) => node.type === 'ImportDeclaration')
  return declarations.map((declaration) => {
    const from = declaration.source.value
    const tail = `${quote(from)}${attributesOf(source, declaration)};`
    if (effects.includes(declaration)) return packages.has(packageOf(from)) ? `import ${tail}` : ''
    return declaration.specifiers
      .filter((specifier) => bindings.has(source.bindingOf(specifier.local)!))
      .map((specifier) => {
        const text = source.textOf(specifier)
        return `import ${specifier.type === 'ImportSpecifier' ? `{ ${text} }` : text} from ${tail}`
      })
  })
}

function attributesOf(source: Source, { attributes }: t.ImportDeclaration): string {
  return attributes?.length ? ` with { ${attributes.map((node) => source.textOf(node)).join(', ')} }` : ''
}
