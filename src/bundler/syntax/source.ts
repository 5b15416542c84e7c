import type * as t from '@babel/types'
import { loadPeer } from '../peers'
import { descendantsOf, endOf, isWrapper, startOf, type Node } from './ast'
import { analyseScopes, type Binding, type Reference, type Scopes } from './scope'

/** The files that the plugin can read. */
export const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx|vue)$/

/** A piece of code in some file of the app. */
export interface Located {
  source: Source
  node: Node
}

/** A parsed file. For a `.vue` file, its script blocks as one module, at their places in the file. */
export class Source {
  readonly program: t.Program
  /** `js`, `ts`, `jsx` or `tsx`. */
  readonly language: string
  /** In a `.vue` file, where its plain `<script>` ends, if it has one. */
  readonly plainScriptEnd?: number
  /** In a `.vue` file, the `lang` attribute of its scripts. */
  readonly scriptLang?: string
  readonly isComponent: boolean
  private readonly comments: t.Comment[]
  private readonly scopes: Scopes

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    const compiler = loadPeer('vue/compiler-sfc')
    let script = text
    this.isComponent = path.endsWith('.vue')
    this.language = /[jt]sx?$/.exec(path)?.[0] ?? 'js'
    if (this.isComponent) {
      const { descriptor } = compiler.parse(text, { filename: path, sourceMap: false })
      const blocks = [descriptor.script, descriptor.scriptSetup].filter((block) => block !== null)
      this.scriptLang = blocks[0]?.lang
      this.language = this.scriptLang ?? 'js'
      this.plainScriptEnd = descriptor.script?.loc.end.offset
      script = text.replace(/[^\n]/g, ' ')
      for (const { loc, content } of blocks) {
        script = `${script.slice(0, loc.start.offset)}${content};${script.slice(loc.end.offset + 1)}`
      }
    }
    const file = compiler.babelParse(script, {
      sourceType: 'module',
      // What is wrong with the code itself is for the bundler to report.
      errorRecovery: true,
      attachComment: false,
      createParenthesizedExpressions: true,
      plugins: [
        'decorators-legacy',
        'decoratorAutoAccessors',
        ...(this.language.startsWith('ts') ? (['typescript'] as const) : []),
        ...(this.language === 'ts' ? [] : (['jsx'] as const)),
      ],
    })
    this.program = file.program
    this.comments = file.comments ?? []
    this.scopes = analyseScopes(file.program)
  }

  get imports(): Binding[] {
    return [...new Set(this.scopes.declared.values())].filter(({ kind }) => kind === 'import')
  }

  textOf(node: Node): string {
    return this.text.slice(startOf(node), endOf(node))
  }

  /** The node with the casts and parentheses around it. */
  outer(node: Node): Node {
    const parent = this.scopes.parents.get(node)
    return isWrapper(parent) ? this.outer(parent) : node
  }

  /** The node's parent, past casts and parentheses. */
  parentOf(node: Node): Node | undefined {
    return this.scopes.parents.get(this.outer(node))
  }

  /** The nodes around a node, innermost first. */
  ancestorsOf(node: Node): Node[] {
    const ancestors: Node[] = []
    for (let up = this.parentOf(node); up; up = this.parentOf(up)) ancestors.push(up)
    return ancestors
  }

  /** The binding that an identifier uses or declares. */
  bindingOf(node?: Node | null): Binding | undefined {
    return node ? (this.scopes.references.get(node) ?? this.scopes.declared.get(node)) : undefined
  }

  /** The identifier that declares a binding. */
  identifierOf(binding: Binding): Node {
    return descendantsOf(binding.declarations[0]).find((node) => this.scopes.declared.get(node) === binding)!
  }

  referencesIn(root: Node): Reference[] {
    return descendantsOf(root).filter((node): node is Reference => this.scopes.references.has(node))
  }

  /** The names declared anywhere in a node. */
  bindingsIn(root: Node): Binding[] {
    return [...new Set(descendantsOf(root).flatMap((node) => this.scopes.declared.get(node) ?? []))]
  }

  /** Whether an `@offload-allow` comment is on the node's first line, or alone on the line above. */
  isAllowed(node: Node): boolean {
    const line = node.loc!.start.line
    return this.comments.some(({ value, loc, start }) => {
      if (!value.includes('@offload-allow')) return false
      const standsAlone = this.text.slice(start! - loc!.start.column, start).trim() === ''
      return loc!.end.line === (standsAlone ? line - 1 : line)
    })
  }
}
