/** Reads the public API from the declaration files of an installed package. */
import { join } from 'node:path'
import ts from 'typescript'
import manifest from '../../package.json'

const printer = ts.createPrinter({ removeComments: true })

/** The statement that declares something, which for a constant is two nodes up. */
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node)

/**
 * Gives `exported`, a list of `{ entry, name, isValue, docs }`, and `declarations`: the sorted text of each
 * export and of every type of the package that one refers to.
 */
export function readPublicApi(appRoot) {
  const root = join(appRoot, 'node_modules', manifest.name)
  const entries = Object.entries(manifest.exports)
    .filter(([, file]) => file.endsWith('.js'))
    .map(([path, file]) => [manifest.name + path.slice(1), join(root, file.replace(/js$/, 'd.ts'))])
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  )
  const checker = program.getTypeChecker()
  const follow = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
  const statements = new Set()

  function collect(symbol) {
    for (const statement of (symbol.declarations ?? []).map(statementOf)) {
      const file = statement.getSourceFile()
      if (statement.parent !== file || !file.fileName.startsWith(root) || statements.has(statement)) continue
      statements.add(statement)
      statement.forEachChild(function visit(node) {
        const used = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
        if (used) collect(follow(used))
        node.forEachChild(visit)
      })
    }
  }

  const exported = entries.flatMap(([entry, file]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map((alias) => {
        const symbol = follow(alias)
        collect(symbol)
        const docs = ts.displayPartsToString(symbol.getDocumentationComment(checker))
        return { entry, name: alias.name, isValue: !!(symbol.flags & ts.SymbolFlags.Value), docs }
      })
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
  )
  // What the package adds to the types of Vue or Pinia is public too, though nothing exports it.
  for (const file of program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(root))) {
    for (const statement of file.statements.filter(ts.isModuleDeclaration)) statements.add(statement)
  }
  const declarations = [...statements]
    .map((statement) => printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile()))
    // The build numbers names that clash, and which one it numbers is of no concern to users.
    .map((text) => text.replace(/(?<=\w)\$\d+\b/g, ''))
    .sort()
  return { exported, declarations }
}
