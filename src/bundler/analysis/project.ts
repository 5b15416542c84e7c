import { readFile } from 'node:fs/promises'
import { isAbsolute } from 'node:path'
import type { Node } from '../syntax/ast'
import { exportsOf } from '../syntax/exports'
import { SCRIPT_FILE, Source, type Located } from '../syntax/source'
import { initialValueOf, isFramework, makerOf, originOf, resolve } from '../syntax/values'
import type { Held } from './writes'

/** The bundler's own resolution of an import, aliases included. */
export type Resolver = (specifier: string, importer: string) => Promise<string | undefined>

function remember<Value>(known: Map<string, Value>, key: string, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make())
  return known.get(key)!
}

/** The app's own files, as far as one compilation reads them. Packages are not looked into. */
export class Project {
  private readonly sources = new Map<string, Promise<Source | undefined>>()
  private readonly paths = new Map<string, Promise<string | undefined>>()

  constructor(private readonly resolver: Resolver) {}

  /** The files that were read. A change in one of them can change the result. */
  get files(): string[] {
    return [...this.sources.keys()]
  }

  /** Nothing for a file that cannot be read or parsed, which is for the bundler to report. */
  open(path: string): Promise<Source | undefined> {
    return remember(this.sources, path, () =>
      readFile(path, 'utf8')
        .then((text) => new Source(path, text))
        .catch(() => undefined),
    )
  }

  /** The script of the app that an import names. */
  async load(specifier: string, importer: Source): Promise<Source | undefined> {
    if (isFramework(specifier)) return undefined
    const path = await remember(this.paths, `${importer.path}\0${specifier}`, () =>
      this.resolver(specifier, importer.path),
    )
    const isOwn = path && isAbsolute(path) && SCRIPT_FILE.test(path) && !path.includes('node_modules')
    return isOwn ? this.open(path) : undefined
  }

  /** Follows constants and imports to the expression, function or class that they stand for. */
  async follow(source: Source, expression: Node, seen = new Set<Node>()): Promise<Located> {
    const node = resolve(source, expression)
    const found = seen.has(node) ? undefined : await this.exportBehind(source, node)
    return found ? this.follow(found.source, found.node, seen.add(node)) : { source, node }
  }

  /** What a name holds, wherever in the app it is made. */
  async heldBy(source: Source, expression: Node): Promise<Held> {
    const found = await this.follow(source, expression)
    if (originOf(found.source, found.node)?.from) return {}
    const binding = found.source.bindingOf(found.node)
    const node = initialValueOf(binding) ?? binding?.declarations[0] ?? found.node
    const maker = makerOf(node)
    return { value: { source: found.source, node }, maker: maker && (await this.follow(found.source, maker)) }
  }

  /** The export of another file of the app that an imported name, or a member of a namespace, stands for. */
  async exportBehind(source: Source, expression: Node): Promise<Located | undefined> {
    const origin = originOf(source, expression)
    return origin?.from ? this.findExport(source, origin.from, origin.name) : undefined
  }

  async findExport(
    importer: Source,
    from: string,
    name: string,
    seen = new Set<Source>(),
  ): Promise<Located | undefined> {
    const source = await this.load(from, importer)
    if (!source || seen.has(source)) return undefined
    seen.add(source)
    const { own, passedOn, stars } = exportsOf(source)
    if (own.has(name)) return { source, node: own.get(name)! }
    const others = passedOn.has(name) ? [passedOn.get(name)!] : stars.map((from) => ({ from, name }))
    for (const other of others) {
      const found = await this.findExport(source, other.from, other.name, seen)
      if (found) return found
    }
  }
}
