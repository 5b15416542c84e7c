import type * as t from '@babel/types'
import { childrenOf, isAccess, isClass, isFunction, namesIn, type Node } from './ast'

export type Reference = t.Identifier | t.JSXIdentifier

/** A declared name. */
export interface Binding {
  name: string
  kind: 'import' | 'const' | 'let' | 'var' | 'function' | 'class' | 'enum' | 'param'
  /** Its declarator, declaration, import specifier or parameter. Enums and `var`s can have several. */
  declarations: Node[]
  /** The program, function or block in which it is visible. A function's body counts as the function. */
  scope: Node
  references: Reference[]
}

export interface Scopes {
  parents: Map<Node, Node>
  /** Every use of a name. A global has no binding. */
  references: Map<Node, Binding | undefined>
  /** The identifiers that declare a name. */
  declared: Map<Node, Binding>
}

const BLOCKS = new Set([
  ...['BlockStatement', 'StaticBlock', 'TSModuleBlock', 'SwitchStatement', 'CatchClause'],
  ...['ForStatement', 'ForInStatement', 'ForOfStatement', 'TSEnumDeclaration'],
])

/** Finds the declaration behind each use of a name. */
export function analyseScopes(program: t.Program): Scopes {
  const scopes: Scopes = { parents: new Map(), references: new Map(), declared: new Map() }
  const tables = new Map<Node, Map<string, Binding>>()
  const uses: [Reference, Node[]][] = []

  function declare(pattern: Node | null, kind: Binding['kind'], declaration: Node, scope: Node): void {
    const table = tables.get(scope) ?? new Map<string, Binding>()
    tables.set(scope, table)
    for (const id of namesIn(pattern)) {
      const binding = table.get(id.name) ?? { name: id.name, kind, declarations: [], scope, references: [] }
      binding.declarations.push(declaration)
      table.set(id.name, binding)
      scopes.declared.set(id, binding)
    }
  }

  /** `chain` lists the scopes around `node`, innermost first. */
  function declareNamesOf(node: Node, chain: Node[]): void {
    if (node.type === 'VariableDeclaration') {
      const kind = node.kind === 'var' || node.kind === 'let' ? node.kind : 'const'
      const scope = kind === 'var' ? (chain.find(isFunction) ?? program) : chain[0]
      for (const declarator of node.declarations) declare(declarator.id, kind, declarator, scope)
    } else if (isFunction(node)) {
      if (node.type === 'FunctionDeclaration') declare(node.id ?? null, 'function', node, chain[0])
      for (const param of node.params) declare(param, 'param', param, node)
      if (node.type === 'FunctionExpression') declare(node.id ?? null, 'function', node, node)
    } else if (isClass(node)) {
      declare(node.id ?? null, 'class', node, node.type === 'ClassDeclaration' ? chain[0] : node)
    } else if (node.type === 'TSEnumDeclaration' || node.type === 'TSModuleDeclaration') {
      declare(node.id, 'enum', node, chain[0])
    } else if (node.type === 'TSEnumMember') {
      declare(node.id, 'const', node, chain[0])
    } else if (node.type === 'CatchClause') {
      declare(node.param ?? null, 'param', node, node)
    } else if (node.type.startsWith('Import') && 'local' in node) {
      declare(node.local, 'import', node, program)
    }
  }

  function visit(node: Node, chain: Node[]): void {
    declareNamesOf(node, chain)
    const parent = scopes.parents.get(node)
    const opens = isFunction(node) || isClass(node) || (BLOCKS.has(node.type) && !isFunction(parent))
    const inner = opens ? [node, ...chain] : chain
    for (const child of childrenOf(node)) {
      scopes.parents.set(child, node)
      // A method's computed key is outside the scope of its parameters.
      const scopeChain = 'key' in node && node.key === child ? chain : inner
      if (isReference(child, node, parent) && !scopes.declared.has(child)) uses.push([child, scopeChain])
      visit(child, scopeChain)
    }
  }

  visit(program, [program])
  for (const [use, chain] of uses) {
    const binding = chain.map((scope) => tables.get(scope)?.get(use.name)).find(Boolean)
    binding?.references.push(use)
    scopes.references.set(use, binding)
  }
  return scopes
}

function isReference(node: Node, parent: Node, grandparent?: Node): node is Reference {
  if (node.type === 'JSXIdentifier') {
    if (parent.type === 'JSXMemberExpression') return parent.object === node
    return parent.type === 'JSXOpeningElement' && node.name[0] !== node.name[0].toLowerCase()
  }
  if (node.type !== 'Identifier') return false
  if (isAccess(parent)) return parent.object === node || parent.computed
  if ('key' in parent && parent.key === node) return 'computed' in parent && parent.computed === true
  if (parent.type === 'ExportSpecifier') {
    return parent.local === node && !(grandparent as t.ExportNamedDeclaration).source
  }
  const onlyNames = ['MetaProperty', 'PrivateName', 'ImportSpecifier', 'ExportNamespaceSpecifier']
  return !('label' in parent && parent.label === node) && !onlyNames.includes(parent.type)
}
