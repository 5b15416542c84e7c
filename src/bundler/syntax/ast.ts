import type * as t from '@babel/types'

export type Node = t.Node
export type Call = t.CallExpression | t.OptionalCallExpression
export type Access = t.MemberExpression | t.OptionalMemberExpression
type Maybe = Node | null | undefined

const WRAPPER =
  /^(?:TS(?:As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|ParenthesizedExpression)$/
const FUNCTION =
  /^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression|(?:Object|Class(?:Private)?)Method)$/

/** The name of the function in which Istanbul counts what has run. */
export const COVERAGE = /^cov_\w+$/

export function contains(outer: Node, inner: Node): boolean {
  const [a, b] = [spans.get(outer)!, spans.get(inner)!]
  return a.all === b.all && a.from <= b.from && b.to <= a.to
}

export const isFunction = (node: Maybe): node is t.Function => FUNCTION.test(node?.type ?? '')

export const isClass = (node: Maybe): node is t.Class =>
  node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression'

export const isCall = (node: Maybe): node is Call =>
  node?.type === 'CallExpression' || node?.type === 'OptionalCallExpression'

export const isCallOrNew = (node: Maybe): node is Call | t.NewExpression =>
  isCall(node) || node?.type === 'NewExpression'

export const isAccess = (node: Maybe): node is Access =>
  node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression'

export const isMember = (node: Node): node is t.ObjectMember =>
  node.type === 'ObjectProperty' || node.type === 'ObjectMethod'

/** Whether it may add to an earlier declaration of the same name. */
export const isMerging = (node: Node): node is t.TSEnumDeclaration | t.TSModuleDeclaration =>
  node.type === 'TSEnumDeclaration' || node.type === 'TSModuleDeclaration'

export const isLoop = (node: Node): node is t.Loop => /^(?:For|While|DoWhile)/.test(node.type)

/** The expression in a node that only adds a type, parentheses or Istanbul's counter to it. */
function wrappedBy(node: Maybe): Node | undefined {
  if (node?.type !== 'SequenceExpression')
    return WRAPPER.test(node?.type ?? '') ? (node as t.TSAsExpression).expression : undefined
  const isCounter = (part: Node): boolean => part.type === 'Identifier' && COVERAGE.test(part.name)
  return descendantsOf(node.expressions[0]).some(isCounter) ? node.expressions.at(-1) : undefined
}

export const unwrap = (node: Node): Node => (wrappedBy(node) ? unwrap(wrappedBy(node)!) : node)

export const isNode = (value: unknown): value is Node => typeof (value as Maybe)?.type === 'string'

export const childrenOf = (node: Node): Node[] =>
  Object.values(node)
    .flat()
    .filter(isNode)
    .sort((a, b) => a.start! - b.start!)

/** `root` and all that is in it, in the order of the text. */
export function descendantsOf(root: Node): Node[] {
  const { all, from, to } = spans.get(root)!
  return all.slice(from, to)
}

/** Both are filled in as a file is parsed. A node's span is where it and all in it are in the list of the file's nodes. */
export const spans = new WeakMap<Node, { all: Node[]; from: number; to: number }>()
export const parents = new WeakMap<Node, Node>()

/** The node with the casts and parentheses around it. */
export const outer = (node: Node): Node =>
  wrappedBy(parents.get(node)) === node ? outer(parents.get(node)!) : node

/** The node's parent, past casts and parentheses. */
export const parentOf = (node: Node): Node | undefined => parents.get(outer(node))

/** The nodes around a node, innermost first. */
export function ancestorsOf(node: Node): Node[] {
  const ancestors: Node[] = []
  for (let up = parentOf(node); up; up = parentOf(up)) ancestors.push(up)
  return ancestors
}

export const functionAround = (node: Node): t.Function | undefined => ancestorsOf(node).find(isFunction)

export function stringOf(node: Maybe): string | undefined {
  const value = node && unwrap(node)
  if (value?.type === 'StringLiteral') return value.value
  if (value?.type === 'TemplateLiteral' && value.expressions.length === 0) return value.quasis[0].value.cooked
}

/** The name of a property, or of the member that an access reads, if it is written out. */
export function keyOf(node: Maybe): string | undefined {
  const key = isAccess(node) ? node.property : node && 'key' in node ? node.key : undefined
  return key?.type === 'Identifier' && !(node as Access).computed ? key.name : stringOf(key)
}

/** The last name of a callee: `b` for both `b()` and `a.b()`. */
export function calleeName(call: Maybe): string {
  const callee = isCallOrNew(call) ? unwrap(call.callee) : undefined
  return (callee?.type === 'Identifier' ? callee.name : keyOf(callee)) ?? ''
}
