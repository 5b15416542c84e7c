import { existsSync, readFileSync } from 'node:fs'
import { basename, isAbsolute } from 'node:path'
import { isAccess, keyOf, unwrap, type Node } from '../syntax/ast'
import { exportsOf } from '../syntax/exports'
import { bindingOf, bindingsIn, references, referencesIn, type Binding, type Origin } from '../syntax/scope'
import { parse, SCRIPT_FILE, sourceOf, type Source } from '../syntax/source'
import { accessOn } from '../syntax/usage'
import { resolve } from '../syntax/values'
import type { AppFiles } from './app-files'
import { isFramework, isKnownGlobal } from './platform'

/** What the bundler knows. */
export interface Host {
  files: AppFiles
  /** Its own resolution of an import, aliases included. */
  resolve(specifier: string, importer: string): Promise<string | undefined>
  /** Where those of `names` come from that a file may use with no import. */
  autoImports?(names: string[], importer: string): Promise<Map<string, Origin>>
}

/** A name, and the expression that stands for it: the name itself, or `namespace.name`. */
export interface Meaning {
  node: Node
  binding?: Binding
}

const autoImported = new WeakMap<Source, Binding[]>()

/** The app's own files, as far as one compilation reads them. Packages are not parsed. */
export class Project {
  /** The files that were read. A change in one of them can change the result. */
  readonly sources = new Map<string, Source | undefined>()
  #paths = new Map<string, string | undefined>()
  #questions = new Map<unknown, () => Promise<unknown>>()

  constructor(readonly host: Host) {}

  /** Runs `analyse` until it has asked nothing new. The bundler answers later, and this keeps all else synchronous. */
  async settle<Result>(analyse: () => Result): Promise<Result> {
    for (;;) {
      const result = analyse()
      const questions = [...this.#questions.values()]
      if (questions.length === 0) return result
      this.#questions.clear()
      await Promise.all(questions.map((ask) => ask()))
    }
  }

  open(path: string, text?: string): Source | undefined {
    if (this.sources.has(path)) return this.sources.get(path)
    const source = parse(path, text ?? readFileSync(path, 'utf8'))
    this.sources.set(path, source)
    if (source && !autoImported.has(source)) this.#questions.set(source, () => this.#autoImport(source))
    return source
  }

  /** Turns each auto-imported name into an import like any other. */
  async #autoImport(source: Source): Promise<void> {
    if (autoImported.has(source)) return
    const uses = referencesIn(source.program).filter((use) =>
      bindingOf(use)
        ? bindingOf(use)!.origin?.from === '#imports'
        : use.type === 'Identifier' && !isKnownGlobal(use.name),
    )
    const nameOf = (use: (typeof uses)[0]): string => bindingOf(use)?.origin!.name ?? use.name
    const found =
      uses.length > 0 && (await this.host.autoImports?.([...new Set(uses.map(nameOf))], source.path))
    const bindings = [...(found || [])].map(([name, origin]) => {
      const own = uses.filter((use) => nameOf(use) === name)
      return { name: own[0].name, origin, scope: source.program, declaration: own[0], references: own }
    })
    for (const binding of bindings) for (const use of binding.references) references.set(use, binding)
    autoImported.set(source, bindings)
  }

  pathOf(specifier: string, { path }: Source): string | undefined {
    const key = `${path}\0${specifier}`
    const ask = async (): Promise<unknown> => this.#paths.set(key, await this.host.resolve(specifier, path))
    if (!this.#paths.has(key)) this.#questions.set(key, ask)
    return this.#paths.get(key)
  }

  /** The script of the app that an import names. */
  load(specifier: string, importer: Source): Source | undefined {
    const path = isFramework(specifier) ? undefined : this.pathOf(specifier, importer)
    const isOwn = path && isAbsolute(path) && SCRIPT_FILE.test(path) && this.host.files.includes(path)
    return isOwn && existsSync(path) && !path.endsWith('.vue') ? this.open(path) : undefined
  }

  /** All that a file exports, with what its `export *` pass on. */
  exportsOf(source: Source, seen = new Set<Source>()): Map<string, Binding> {
    if (seen.has(source)) return new Map()
    const { named, stars } = exportsOf(source)
    const others = stars.flatMap((from) => this.load(from, source) ?? [])
    const passedOn = others.flatMap((other) => [...this.exportsOf(other, seen.add(source))])
    return new Map([...passedOn.filter(([name]) => name !== 'default'), ...named])
  }

  /** The file of the app that a binding is the namespace of. */
  namespaceOf(binding?: Binding): Source | undefined {
    return binding?.origin?.name === '*' ? this.load(binding.origin.from, sourceOf(binding.scope)) : undefined
  }

  /** Follows an import to the variable that it stands for, or to where it leaves the app. */
  trace(binding?: Binding, seen = new Set<Binding>()): Binding | undefined {
    if (!binding?.origin || seen.has(binding)) return binding
    const source = this.load(binding.origin.from, sourceOf(binding.scope))
    const { name } = binding.origin
    const found = source && (exportsOf(source).named.get(name) ?? this.exportsOf(source).get(name))
    return found ? this.trace(found, seen.add(binding)) : binding
  }

  meaningOf(use: Node, binding = this.trace(bindingOf(use))): Meaning {
    const [namespace, access] = [this.namespaceOf(binding), accessOn(use)]
    const member = namespace && this.exportsOf(namespace).get(keyOf(access) ?? '')
    return member ? this.meaningOf(access!, this.trace(member)) : { node: use, binding }
  }

  /** The variable that a whole expression names. */
  bindingBehind(expression: Node): Binding | undefined {
    let root = unwrap(expression)
    while (isAccess(root)) root = unwrap(root.object)
    const { node, binding } = this.meaningOf(root)
    return node === unwrap(expression) ? binding : undefined
  }

  /** Follows constants and imports to the expression, function or class that they stand for. */
  follow = (expression: Node, seen = new Set<Node>()): Node => {
    const node = resolve(expression)
    const binding = this.bindingBehind(node)
    const isElsewhere = binding?.value && sourceOf(binding.scope) !== sourceOf(node) && !seen.has(node)
    return isElsewhere ? this.follow(binding.value!, seen.add(node)) : node
  }

  importsOf(source: Source): Binding[] {
    const declarations = source.program.body.filter(({ type }) => type === 'ImportDeclaration')
    return [...declarations.flatMap(bindingsIn), ...(autoImported.get(source) ?? [])]
  }

  /** The app's files whose text passes a test. */
  search(test: (text: string) => boolean): Source[] {
    const read = [...this.sources.values()].filter((source) => source && test(source.text))
    const found = this.host.files.search(test).map((path) => this.open(path))
    return [...new Set([...read, ...found])].filter((source) => source !== undefined)
  }

  /** The uses of a variable in those other files of the app that look as if they could change it, or in all. */
  usesElsewhere(binding: Binding, inAll = false): Node[] {
    const home = sourceOf(binding.scope)
    const file = basename(home.path.replace(/(?:[\\/]index)?\.\w+$/, ''))
    const words = [...exportsOf(home).named].flatMap(([name, each]) =>
      each !== binding ? [] : name === 'default' ? [file, binding.name] : name,
    )
    const mentions = (text: string): boolean => words.some((word) => text.includes(word))
    const name = `\\b(?:${words.join('|').replace(/[^\w|]/g, '.')})\\b`
    const statement = `(?:^|[;{]|=>|await|return|\\))\\s*(?:[\\w$.?]*${name}[.?[]|[\\w$.()]+\\((?:.*, *)?${name}[,)])`
    const mayChange = new RegExp(`${statement}|${name}(?: as |['"]|\\.\\w+['"]|\\S* [-+?|]*= )`, 'm')
    return (words.length > 0 ? this.search((text) => mentions(text) && (inAll || mayChange.test(text))) : [])
      .flatMap((source) => this.importsOf(source))
      .filter(
        ({ name, origin }) => origin!.name === '*' || mentions(`${name} ${origin!.name} ${origin!.from}`),
      )
      .flatMap((each) => each.references.map((use) => this.meaningOf(use)))
      .flatMap((meaning) => (meaning.binding === binding ? meaning.node : []))
  }
}
