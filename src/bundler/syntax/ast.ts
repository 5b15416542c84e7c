import type * as t from '@babel/types'

export type Node = t.Node
export type Call = t.CallExpression | t.OptionalCallExpression
export type Access = t.MemberExpression | t.OptionalMemberExpression

/** Fields and nodes that hold only types, and so use nothing at run time. */
const TYPE_FIELDS = new Set([
  ...['typeAnnotation', 'typeParameters', 'typeArguments', 'returnType'],
  ...['superTypeParameters', 'superTypeArguments', 'implements'],
])
const TYPE_NODES = new Set([
  ...['TSInterfaceDeclaration', 'TSTypeAliasDeclaration', 'TSIndexSignature'],
  ...['TSDeclareFunction', 'TSDeclareMethod'],
])
const WRAPPERS = new Set([
  ...['TSAsExpression', 'TSSatisfiesExpression', 'TSNonNullExpression', 'TSTypeAssertion'],
  ...['TSInstantiationExpression', 'ParenthesizedExpression'],
])
const FUNCTIONS = new Set([
  ...['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression'],
  ...['ObjectMethod', 'ClassMethod', 'ClassPrivateMethod'],
])

export const startOf = (node: Node): number => node.start ?? 0
export const endOf = (node: Node): number => node.end ?? 0

export const contains = (outer: Node, inner: Node): boolean =>
  startOf(outer) <= startOf(inner) && endOf(inner) <= endOf(outer)

export const isFunction = (node?: Node | null): node is t.Function => FUNCTIONS.has(node?.type ?? '')

export const isClass = (node?: Node | null): node is t.Class =>
  node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression'

export const isCall = (node?: Node | null): node is Call =>
  node?.type === 'CallExpression' || node?.type === 'OptionalCallExpression'

export const isAccess = (node?: Node | null): node is Access =>
  node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression'

/** Whether the node only adds a type or parentheses to the expression in it. */
export const isWrapper = (node?: Node | null): node is t.TSAsExpression => WRAPPERS.has(node?.type ?? '')

export function unwrap(node: Node): Node {
  return isWrapper(node) ? unwrap(node.expression) : node
}

function existsAtRunTime(value: unknown): value is Node {
  const node = value as { type?: unknown; declare?: boolean; importKind?: string; exportKind?: string } | null
  if (typeof node?.type !== 'string' || TYPE_NODES.has(node.type)) return false
  return !node.declare && node.importKind !== 'type' && node.exportKind !== 'type'
}

export function childrenOf(node: Node): Node[] {
  return Object.entries(node).flatMap(([field, value]) =>
    TYPE_FIELDS.has(field) ? [] : [value].flat().filter(existsAtRunTime),
  )
}

/** `root` and all that is in it, parents first, without types. */
export function descendantsOf(root: Node): Node[] {
  const found: Node[] = []
  for (const stack = [root]; stack.length > 0;) {
    const node = stack.pop()!
    found.push(node)
    for (const child of childrenOf(node).reverse()) stack.push(child)
  }
  return found
}

export function stringOf(node?: Node | null): string | undefined {
  const value = node && unwrap(node)
  if (value?.type === 'StringLiteral') return value.value
  if (value?.type === 'TemplateLiteral' && value.expressions.length === 0) return value.quasis[0].value.cooked
}

/** The name of a property, or of the member that an access reads, if it is written out. */
export function keyOf(node: Access | t.ObjectMember | t.ClassMethod | t.ClassProperty): string | undefined {
  const key = isAccess(node) ? node.property : node.key
  return key.type === 'Identifier' && !node.computed ? key.name : stringOf(key)
}

/** The last name of a callee: `b` for both `b()` and `a.b()`. */
export function calleeName(call: Call | t.NewExpression): string | undefined {
  const callee = unwrap(call.callee)
  return callee.type === 'Identifier' ? callee.name : isAccess(callee) ? keyOf(callee) : undefined
}

/** The identifiers that a declaration's or parameter's pattern declares. */
export function namesIn(pattern: Node | null): t.Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern]
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn(part.type === 'RestElement' ? part : part.value))
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn)
    case 'AssignmentPattern':
      return namesIn(pattern.left)
    case 'RestElement':
      return namesIn(pattern.argument)
    case 'TSParameterProperty':
      return namesIn(pattern.parameter)
    default:
      return []
  }
}
