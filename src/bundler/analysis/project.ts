import { readFile } from 'node:fs/promises'
import { isAbsolute } from 'node:path'
import { faults, type Fault } from '../faults'
import { isAccess, keyOf, stringOf, type Node } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import { SCRIPT_FILE, Source } from '../syntax/source'
import { exportName, importOf, originOf, resolve } from '../syntax/values'
import { needsPage } from './globals'
import { Reach } from './reach'
import { runsWith } from './timing'

/** The bundler's own resolution of an import, aliases included. */
export type Resolver = (specifier: string, importer: string) => Promise<string | undefined>

/** A piece of code in some file of the app. */
export interface Located {
  source: Source
  node: Node
}

/** The app's own files, as far as one file's offloaded code imports them. Packages are not looked into. */
export class Project {
  private readonly sources = new Map<string, Promise<Source | undefined>>()
  private readonly checked = new Set<unknown>()

  constructor(private readonly resolver: Resolver) {}

  /** The files that were read. A change in one of them can change the result. */
  get files(): string[] {
    return [...this.sources.keys()]
  }

  /** Follows constants and imports to the expression, function or class that they stand for. */
  async follow(source: Source, expression: Node, seen = new Set<Node>()): Promise<Located> {
    const node = resolve(source, expression)
    const origin = seen.has(node) ? undefined : originOf(source, node)
    const found = origin?.from ? await this.findExport(source, origin.from, origin.name) : undefined
    return found ? this.follow(found.source, found.node, seen.add(node)) : { source, node }
  }

  /** Leaves an imported value out of `faultsOf`, for a caller that checks the parts in use itself. */
  async trust(source: Source, expression: Node): Promise<void> {
    const origin = originOf(source, resolve(source, expression))
    const found = origin?.from && (await this.findExport(source, origin.from, origin.name))
    if (found) this.checked.add(found.node)
  }

  /** The faults of a reach, with those of the code that it imports from the app's other files. */
  async faultsOf(reach: Reach): Promise<Fault[]> {
    const found = [...reach.faults]
    for (const binding of reach.imports) {
      const { from } = importOf(reach.source, binding)
      for (const name of namesUsed(reach, binding)) {
        const target = await this.findExport(reach.source, from, name)
        if (!target || this.checked.has(target.node)) continue
        this.checked.add(target.node)
        const inner = new Reach(target.source)
        const exported = target.source.bindingOf(target.node)
        found.push(...loadFaults(target.source))
        found.push(...(await this.faultsOf(exported ? inner.addBinding(exported) : inner.add(target.node))))
      }
    }
    return found
  }

  private async findExport(
    importer: Source,
    from: string,
    name: string,
    seen = new Set<Source>(),
  ): Promise<Located | undefined> {
    const source = await this.load(from, importer)
    if (!source || seen.has(source)) return undefined
    seen.add(source)
    for (const statement of source.program.body) {
      if (statement.type === 'ExportDefaultDeclaration' && name === 'default') {
        return { source, node: statement.declaration }
      }
      if (statement.type !== 'ExportNamedDeclaration') continue
      const declared = statement.declaration ? source.bindingsIn(statement.declaration) : []
      const binding = declared.find((each) => each.name === name && each.scope === source.program)
      if (binding) return { source, node: source.identifierOf(binding) }
      const specifier = statement.specifiers.find((each) => exportName(each.exported) === name)
      if (specifier?.type !== 'ExportSpecifier') continue
      if (!statement.source) return { source, node: specifier.local }
      return this.findExport(source, statement.source.value, exportName(specifier.local), seen)
    }
    for (const statement of source.program.body) {
      if (statement.type !== 'ExportAllDeclaration') continue
      const found = await this.findExport(source, stringOf(statement.source)!, name, seen)
      if (found) return found
    }
  }

  private async load(specifier: string, importer: Source): Promise<Source | undefined> {
    if (/^(?:vue|vuex|pinia|pinia-offload)(?:\/|$)/.test(specifier)) return undefined
    const path = await this.resolver(specifier, importer.path)
    if (!path || !isAbsolute(path) || !SCRIPT_FILE.test(path) || path.includes('node_modules'))
      return undefined
    if (!this.sources.has(path)) {
      // A file that cannot be read or parsed is for the bundler to report.
      const parsed = readFile(path, 'utf8').then((text) => new Source(path, text))
      this.sources.set(
        path,
        parsed.catch(() => undefined),
      )
    }
    return this.sources.get(path)
  }
}

/** The exports that an import stands for: one, or for a namespace the members that the reach reads. */
function namesUsed(reach: Reach, binding: Binding): string[] {
  const { source } = reach
  const { name } = importOf(source, binding)
  if (name !== '*') return [name]
  return [...reach.nodes]
    .flatMap((node) => source.referencesIn(node))
    .filter((use) => source.bindingOf(use) === binding)
    .map((use) => source.parentOf(use))
    .flatMap((parent) => (isAccess(parent) ? (keyOf(parent) ?? []) : []))
}

/** A worker loads an imported file whole, so its top level must run there. */
export function loadFaults(source: Source): Fault[] {
  return source
    .referencesIn(source.program)
    .filter((use) => needsPage(source, use) && runsWith(source, use, source.program))
    .map((use) => ({ source, node: use, message: faults.pageGlobalOnLoad(use.name) }))
}
