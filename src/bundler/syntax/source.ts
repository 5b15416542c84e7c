import type * as t from '@babel/types'
import { loadPeer } from '../peers'
import { childrenOf, isNode, parents, spans, type Node } from './ast'
import { analyseScopes } from './scope'

/** The files that the plugin can read. */
export const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx|vue)$/

const TYPE_FIELD = /^(?:typeAnnotation|returnType|implements|(?:superT|t)ype(?:Parameters|Arguments))$/
const TYPE_NODE = /^TS(?:InterfaceDeclaration|TypeAliasDeclaration|IndexSignature|Declare\w+)$/

const sources = new WeakMap<Node, Source>()

export const sourceOf = (node: Node): Source => sources.get(node)!
export const textOf = (node: Node): string => sourceOf(node).text.slice(node.start!, node.end!)

function isType(node: Node): boolean {
  const { declare, importKind, exportKind } = node as unknown as Record<string, unknown>
  return TYPE_NODE.test(node.type) || !!declare || importKind === 'type' || exportKind === 'type'
}

/** A parsed file, without its types. For a `.vue` file, its script blocks as one module, at their places. */
export class Source {
  readonly program: t.Program
  /** `js`, `ts`, `jsx` or `tsx`. */
  readonly language: string
  /** In a `.vue` file, where its plain `<script>` ends, and the `lang` of its scripts. */
  readonly component?: { plainScriptEnd?: number; lang?: string }
  /** What it imports from, for types too. */
  readonly specifiers: string[]
  /** The annotations that were taken from the tree. */
  readonly types: Node[] = []
  /** The lines that an `@offload-allow` comment is on, or stands alone above. */
  readonly allowedLines: number[]

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    const compiler = loadPeer('vue/compiler-sfc')
    let script = text
    this.language = /[jt]sx?$/.exec(path)?.[0] ?? 'js'
    if (path.endsWith('.vue')) {
      const { descriptor } = compiler.parse(text, { filename: path, sourceMap: false })
      const blocks = [descriptor.script, descriptor.scriptSetup].filter((block) => block !== null)
      this.component = { plainScriptEnd: descriptor.script?.loc.end.offset, lang: blocks[0]?.lang }
      this.language = blocks[0]?.lang ?? 'js'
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
    this.specifiers = file.program.body.flatMap((node) => ('source' in node && node.source?.value) || [])
    this.allowedLines = (file.comments ?? [])
      .filter(({ value }) => value.includes('@offload-allow'))
      .map(({ loc, start }) => loc!.end.line + (text.slice(start! - loc!.start.column, start).trim() ? 0 : 1))
    this.#adopt(file.program)
    analyseScopes(file)
  }

  #adopt(node: Node, all: Node[] = []): void {
    const from = all.push(node) - 1
    sources.set(node, this)
    const fields = node as unknown as Record<string, unknown>
    for (const [field, value] of Object.entries(fields)) {
      if (TYPE_FIELD.test(field) || (isNode(value) && isType(value))) {
        if (isNode(value)) this.types.push(value)
        fields[field] = null
      } else if (Array.isArray(value)) {
        fields[field] = value
          .filter((each) => !isNode(each) || !isType(each))
          .map((each) => (each?.type === 'TSParameterProperty' ? each.parameter : each))
      }
    }
    for (const child of childrenOf(node)) {
      parents.set(child, node)
      this.#adopt(child, all)
    }
    spans.set(node, { all, from, to: all.length })
  }
}

/** Whether the user has said, with `@offload-allow`, that this may run in a worker as it is. */
export const isAllowed = (node: Node): boolean => sourceOf(node).allowedLines.includes(node.loc!.start.line)

const parsed = new Map<string, Source>()

/** Nothing for a file with a syntax error, which the bundler reports better. */
export function parse(path: string, text: string): Source | undefined {
  try {
    if (parsed.get(path)?.text !== text) parsed.set(path, new Source(path, text))
    return parsed.get(path)
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof TypeError) return undefined
    throw error
  }
}
