import { posix } from 'node:path'
import { slashed } from '../project/app-files'
import type { Project } from '../project/project'
import { parentOf } from '../syntax/ast'
import { exportsOf } from '../syntax/exports'
import type { Binding, Origin } from '../syntax/scope'
import { sourceOf, textOf, type Source } from '../syntax/source'
import { isReassigned } from '../syntax/values'
import { quote, standIn } from './code'

/** The names in the code that is generated for one file, into which code of many files is copied. */
export class Names {
  #variables = new Map<object, string>()
  #labels = new Map<string, string>()

  constructor(
    readonly project: Project,
    readonly home: Source,
  ) {}

  /** A name that nothing else has. */
  of(thing: object, base = (thing as Binding).name): string {
    if (!this.#variables.has(thing)) this.#variables.set(thing, `${base}$${this.#variables.size}$`)
    return this.#variables.get(thing)!
  }

  /** What both threads, and error messages, call a piece of code. It is `wanted`, unless other code has that. */
  label(code: string, wanted: string): string {
    const text = wanted.replace(/\s+/g, '').slice(0, 60)
    const isTaken = [...this.#labels.values()].includes(text)
    if (!this.#labels.has(code)) this.#labels.set(code, isTaken ? `${text} (${this.#labels.size})` : text)
    return this.#labels.get(code)!
  }

  #relative(path: string): string {
    return `./${posix.relative(posix.dirname(slashed(this.home.path)), slashed(path))}`
  }

  /** What a specifier in another file has to be here. In a monorepo, a package may be installed only there. */
  specifier(from: string, source: Source): string {
    if (source === this.home) return from
    if (from.startsWith('.')) return this.#relative(posix.join(posix.dirname(slashed(source.path)), from))
    const [here, there] = [this.home, source].map((each) => this.project.pathOf(from, each))
    return there && here !== there ? this.#relative(there) : from
  }

  /** How this file can import a variable of another. Nothing if that keeps it to itself, or assigns to it. */
  originOf(binding: Binding): Origin | undefined {
    const source = sourceOf(binding.scope)
    if ((source === this.home && !binding.origin) || binding.scope !== source.program) return undefined
    if (binding.origin) return { ...binding.origin, from: this.specifier(binding.origin.from, source) }
    const [name] = [...exportsOf(source).named].find(([, each]) => each === binding) ?? []
    return name && !isReassigned(binding) ? { name, from: this.pathTo(source) } : undefined
  }

  pathTo(source: Source): string {
    return this.#relative(source.path)
  }

  /** The page's expression for a variable that is out of its sight. */
  onPage(binding: Binding): string {
    const file = this.project.host.files.keyOf(sourceOf(binding.scope).path)
    return this.originOf(binding)
      ? this.of(binding)
      : `${standIn('variablesOf')}(${quote(file)}).${binding.name}`
  }

  importOf(binding: Binding): string {
    const { from, name } = this.originOf(binding)!
    const local = this.of(binding)
    const attributes =
      /\swith\s*{[^}]*}/.exec(
        binding.origin && binding.declaration.type.startsWith('Import')
          ? textOf(parentOf(binding.declaration)!)
          : '',
      )?.[0] ?? ''
    return `import ${name === '*' ? `* as ${local}` : `{ ${name} as ${local} }`} from ${quote(from)}${attributes};`
  }
}
