/** Turns the code blocks of a page into files that a type checker can read. */
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import ts from 'typescript'

const BLOCK = /^ *```(js|ts|vue)\n([^]*?)^ *```$/gm
const NAMED_FILE = /^(?:\/\/|<!--) ([\w./-]+\.(?:[cm]?[jt]s|vue))\b/

/** The variables that a script declares at its top, and the names that it imports or exports. */
function namesIn(code) {
  const { statements } = ts.createSourceFile('snippet.ts', code, ts.ScriptTarget.Latest)
  const isExported = (statement) =>
    statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword)
  const isValue = (node) =>
    ts.isVariableStatement(node) || ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)
  const variablesOf = (list) =>
    list
      .flatMap((statement) => statement.declarationList?.declarations ?? statement)
      .flatMap(({ name }) => name?.elements?.map((element) => element.name?.text) ?? name?.text ?? [])
  const imported = statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => importClause ?? [])
  return {
    declared: variablesOf(statements.filter(isValue)),
    exported: variablesOf(statements.filter(isExported)),
    imported: variablesOf([
      ...imported,
      ...imported.flatMap(({ namedBindings }) => namedBindings?.elements ?? []),
    ]),
  }
}

/**
 * Gives `{ path, line, code }` for each snippet. One that opens with a file's name gets that name, so that others
 * can import it. A snippet may go on with the variables of those above it, but must show its own imports.
 */
export function snippetsOf(page) {
  const text = readFileSync(page, 'utf8')
  const homes = new Map()
  const paths = new Set()
  return [...text.matchAll(BLOCK)].map(({ 1: language, 2: code, index }) => {
    const line = text.slice(0, index).split('\n').length
    const named = NAMED_FILE.exec(code)?.[1]
    const path =
      named && !paths.has(named) ? named : posix.join(posix.dirname(named ?? ''), `line-${line}.${language}`)
    paths.add(path)
    if (language === 'vue' || path.endsWith('.cjs')) return { path, line, code }

    const { declared, exported, imported } = namesIn(code)
    const links = [...homes]
      .filter(([name]) => !named && ![...declared, ...imported].includes(name))
      .map(([name, home]) => `import { ${name} } from './${home.replace(/ts$/, 'js')}'`)
    for (const name of declared) homes.set(name, path)
    const own = declared.filter((name) => !exported.includes(name))
    return { path, line, code: [code, ...links, `export { ${own} }`].join('\n') }
  })
}
