/** Which declaration each name stands for, as Babel's scope analysis has it. */
import type { Binding as BabelBinding, NodePath } from '@babel/traverse'
import type * as t from '@babel/types'
import { loadPeer } from '../peers'
import { ancestorsOf, descendantsOf, isClass, isFunction, keyOf, parentOf, unwrap, type Node } from './ast'

/** Where a name comes from. `name` is the exported name, `default`, or `*` for a namespace. */
export interface Origin {
  from: string
  name: string
}

export interface Binding {
  name: string
  /** The program, function or block that has it. */
  scope: Node
  /** Its declarator, function, class, enum, parameter or import. */
  declaration: Node
  /** What it is first given. Nothing if it is destructured. */
  value?: Node
  isParameter?: boolean
  origin?: Origin
  /** Every use, assignments included. */
  references: Node[]
}

export type Name = t.Identifier | t.JSXIdentifier

/** Each use of a name, with nothing for a global. */
export const references = new WeakMap<Node, Binding | undefined>()
export const declared = new WeakMap<Node, Binding>()

export const bindingOf = (node?: Node | null): Binding | undefined =>
  node ? (references.get(unwrap(node)) ?? declared.get(node)) : undefined

export const referencesIn = (root: Node): Name[] =>
  descendantsOf(root).filter((node): node is Name => references.has(node))

export const bindingsIn = (root: Node): Binding[] =>
  descendantsOf(root).flatMap((node) => declared.get(node) ?? [])

export const exportName = (node: t.Identifier | t.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value

function describe({ identifier, scope, path, kind }: BabelBinding): Binding {
  const node = (path.isIdentifier() && kind !== 'param' ? path.parent : path.node) as Node
  const binding: Binding = { name: identifier.name, scope: scope.block, declaration: node, references: [] }
  if (kind === 'param') binding.isParameter = true
  else if (kind === 'module') {
    const name = 'imported' in node ? exportName(node.imported) : /Default/.test(node.type) ? 'default' : '*'
    binding.origin = { from: (parentOf(node) as t.ImportDeclaration).source.value, name }
  } else if (node.type === 'VariableDeclarator') {
    binding.value = node.id.type === 'Identifier' && node.init ? unwrap(node.init) : undefined
  } else if (isFunction(node) || isClass(node) || node.type.startsWith('TS')) binding.value = node
  declared.set(identifier, binding)
  return binding
}

/** In an enum, the name of an earlier member is no variable. */
const isEnumMember = (node: Name): boolean =>
  ancestorsOf(node).some(
    (up) =>
      up.type === 'TSEnumDeclaration' &&
      up.members.some(({ id }) => exportName(id) === node.name && up.id !== node),
  )

/** Records the names of a file from which the types have been taken. */
export function analyseScopes(file: t.File): void {
  const traverse = loadPeer('@babel/traverse').default
  const names: NodePath[] = []
  traverse(file, {
    enter(path) {
      if (path.isTSEnumDeclaration() || path.isTSModuleDeclaration()) {
        const id = (path as NodePath).get('id') as NodePath<t.Identifier>
        if (!path.parentPath.scope.hasOwnBinding(id.node.name))
          path.parentPath.scope.registerBinding('let', id)
      } else if (path.isIdentifier() || path.isJSXIdentifier()) names.push(path)
    },
  })
  const bindings = new Map<BabelBinding, Binding>()
  for (const path of names) {
    const node = path.node as Name
    const { parent, key } = path
    const isKey = key === 'exported' || (key === 'key' && keyOf(parent) !== undefined)
    const isUse = (path as NodePath).isReferencedIdentifier() || (path as NodePath).isBindingIdentifier()
    const isOwnName = key === 'id' && parent.type.endsWith('Declaration')
    if (isKey || !(isUse || isOwnName) || isEnumMember(node)) continue
    const found = (isOwnName ? path.parentPath!.parentPath! : path).scope.getBinding(node.name)
    if (found && !bindings.has(found)) bindings.set(found, describe(found))
    if (found?.identifier === node) continue
    const binding = found && bindings.get(found)
    references.set(node, binding)
    binding?.references.push(node)
  }
}

/** Whether a chain can start with it: a name that is used, or `this`. */
export const isRoot = (node: Node): boolean => references.has(node) || node.type === 'ThisExpression'
