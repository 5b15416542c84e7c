/**
 * Catches a change that any file of the app makes to something that a worker has its own copy of, such as
 * `dayjs.locale('de')` in main.ts. The bundler meets files in any order, so whichever comes second is refused.
 */
import { parse } from 'node:path'
import { faults, type Fault } from '../faults'
import { isFunction, type Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { effectImportsOf, importOf, isFramework, originOf, packageOf } from '../syntax/values'
import { writesToImport } from './imports'
import type { Project } from './project'
import type { Reach } from './reach'
import { runsWith } from './timing'

/** What the worker of one file has copies of. */
interface Copies {
  keys: Set<string>
  /** A file that has none of these words cannot name any of them, and is not parsed. */
  words: Set<string>
  /** The files whose top level the worker runs too. */
  loaded: Set<string>
  /** The imports for an effect alone that the worker makes too. */
  effects: Set<string>
  /** The imports whose changes were already looked at, as `path name`. */
  checked: Set<string>
  /** The files that all this was worked out from. */
  files: Set<string>
}

export class Ledger {
  private readonly texts = new Map<string, string>()
  private readonly copies = new Map<string, Copies>()

  /** Drops what a changed file may have made untrue. */
  forget(path: string): void {
    this.texts.delete(path)
    for (const [owner, { files }] of this.copies) if (files.has(path)) this.copies.delete(owner)
  }

  /** Notes a file, and checks it against the workers of the files before it. */
  async addFile(project: Project, path: string, text: string): Promise<Fault[]> {
    this.texts.set(path, text)
    this.copies.delete(path)
    const checks = [...this.copies].map(([owner, copies]) => this.check(project, path, owner, copies))
    return (await Promise.all(checks)).flat()
  }

  /** Notes what a file's worker has, and checks the files so far against it. */
  async addWorker(project: Project, owner: string, reaches: Reach[], loaded: Set<Source>): Promise<Fault[]> {
    const copies: Copies = {
      keys: new Set(),
      words: new Set(),
      checked: new Set(),
      effects: new Set(effectsIn(owner, reaches, loaded)),
      loaded: new Set([...loaded].map(({ path }) => path)),
      files: new Set([owner, ...project.files]),
    }
    for (const { source, bindings, needed } of reaches) {
      const values = [...bindings]
        .filter(({ scope }) => scope === source.program)
        .map((binding): [Node, string] => [source.identifierOf(binding), binding.name])
      // What `export default` gives has no name.
      for (const node of needed.keys()) {
        if (source.parentOf(node)?.type === 'ExportDefaultDeclaration') values.push([node, ''])
      }
      for (const [node, name] of values) {
        copies.checked.add(`${source.path} ${name}`)
        const found = await identify(project, source, node)
        if (!found) continue
        copies.keys.add(found.key)
        for (const word of [found.word, name]) if (word) copies.words.add(word)
      }
    }
    this.copies.set(owner, copies)
    const checks = [...this.texts.keys()].map((path) => this.check(project, path, owner, copies))
    return (await Promise.all(checks)).flat()
  }

  private async check(project: Project, path: string, owner: string, copies: Copies): Promise<Fault[]> {
    const text = this.texts.get(path) ?? ''
    const words = [...copies.words]
    const source = words.some((word) => text.includes(word)) && (await project.open(path))
    if (!source) return []
    const isCopied = async (use: Node): Promise<boolean> =>
      copies.keys.has((await identify(project, source, use))?.key ?? '')
    const found: Fault[] = []
    for (const node of effectImportsOf(source)) {
      const from = node.source.value
      if (copies.keys.has(packageOf(from) ?? '') && !copies.effects.has(from) && !source.isAllowed(node)) {
        found.push({ source, node, message: faults.changedElsewhere(packageOf(from)!, owner) })
      }
    }
    for (const binding of source.imports) {
      const { name, from } = importOf(source, binding)
      // Following an import means parsing another file, so only those that sound right are followed.
      const soundsRight = name === '*' || words.some((word) => word === name || from.includes(word))
      if (!soundsRight || isFramework(from) || copies.checked.has(`${path} ${binding.name}`)) continue
      for (const node of await writesToImport(project, source, binding, isCopied)) {
        if (copies.loaded.has(path) && runsWith(source, node, source.program)) continue
        found.push({ source, node, message: faults.changedElsewhere(source.textOf(node), owner) })
      }
    }
    return found
  }
}

/** A loaded file makes all its imports. Of the owner's, the worker module keeps those of the packages in use. */
function effectsIn(owner: string, reaches: Reach[], loaded: Set<Source>): string[] {
  const specifiersOf = (source: Source): string[] => effectImportsOf(source).map((node) => node.source.value)
  const kept = reaches
    .filter(({ source }) => source.path === owner)
    .flatMap(({ source, imports }) => {
      const packages = imports.map((binding) => packageOf(importOf(source, binding).from))
      return specifiersOf(source).filter((from) => packages.includes(packageOf(from)))
    })
  return [...kept, ...[...loaded].flatMap(specifiersOf)]
}

/** Names a package, or a value of the app that can change, in a way that holds across files. */
async function identify(
  project: Project,
  from: Source,
  expression: Node,
): Promise<{ key: string; word: string } | undefined> {
  const { source, node } = await project.follow(from, expression)
  const specifier = originOf(source, node)?.from
  if (specifier) {
    const name = !isFramework(specifier) && !(await project.load(specifier, source)) && packageOf(specifier)
    return name ? { key: name, word: name } : undefined
  }
  if (isFunction(node) || node.type.endsWith('Literal')) return undefined
  const { name, dir } = parse(source.path)
  const start = (source.bindingOf(node)?.declarations[0] ?? node).start
  return { key: `${source.path} ${start}`, word: name === 'index' ? parse(dir).base : name }
}
