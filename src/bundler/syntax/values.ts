/** What can be known about a value from its own file, without running the code. */
import type * as t from '@babel/types'
import { ancestorsOf, descendantsOf, functionAround, isAccess, isCall, keyOf, stringOf } from './ast'
import { unwrap, type Node } from './ast'
import { bindingOf, type Binding, type Origin } from './scope'
import { isAssigned } from './usage'

/** The origin of an import, or of a member of a namespace or default import. A global has no `from`. */
export function originOf(expression: Node): Partial<Origin> | undefined {
  const node = unwrap(expression)
  if (isAccess(node)) {
    const owner = originOf(node.object)
    const name = keyOf(node)
    return name && owner?.from && ['*', 'default'].includes(owner.name!) ? { ...owner, name } : undefined
  }
  if (node.type !== 'Identifier') return undefined
  return bindingOf(node) ? bindingOf(node)!.origin : { name: node.name }
}

/** The name of an export of Vue or Pinia. A global counts, since it may be auto-imported. */
export function vueNameOf(expression: Node): string | undefined {
  const origin = originOf(expression)
  return /^(?:vue|@vue\/reactivity|vue-demi|pinia|#imports)$/.test(origin?.from ?? 'vue')
    ? origin?.name
    : undefined
}

/** The name of the Vue function that an expression calls: `ref` for `ref(0)`. */
export function vueCallOf(expression?: Node | null): string {
  const node = expression && unwrap(expression)
  return (isCall(node) && vueNameOf(node.callee)) || ''
}

export const isInState = (node: Node): boolean =>
  ancestorsOf(node).some((up) => keyOf(up) === 'state' || /^(?:shallowR|r)e(?:f|active)$/.test(vueCallOf(up)))

/** The expression that a variable, or the pattern that it is in, is first given. */
export const initOf = ({ value, declaration }: Binding): Node | undefined =>
  declaration.type === 'VariableDeclarator' && declaration.init ? unwrap(declaration.init) : value

export const isReassigned = (binding: Binding): boolean => binding.references.some(isAssigned)

/** Follows constants to the expression that they stand for. */
export function resolve(expression: Node, seen = new Set<Node>()): Node {
  const node = unwrap(expression)
  const binding = bindingOf(node)
  const isKnown = binding?.value && !seen.has(node) && !isReassigned(binding)
  return isKnown ? resolve(binding.value!, seen.add(node)) : node
}

/** The object literal that a function gives with its only `return`. */
export function returnedBy(fn: t.Function): t.ObjectExpression | undefined {
  const returns = descendantsOf(fn).filter(
    (node) => node.type === 'ReturnStatement' && functionAround(node) === fn,
  )
  const result =
    fn.body.type === 'BlockStatement'
      ? returns.length === 1 && (returns[0] as t.ReturnStatement).argument
      : fn.body
  const returned = result ? resolve(result) : undefined
  return returned?.type === 'ObjectExpression' ? returned : undefined
}

/** An entry of an object. */
export interface Property {
  /** Undefined for a spread, and for a key that is computed at run time. */
  name?: string
  /** A method is its own value. For a spread, what is spread. */
  value: Node
  /** The entry as written. For an object that is no literal, the whole expression. */
  node: Node
}

/** The entries of an object, with spreads of literals opened up. `follow` may lead into other files. */
export function propertiesOf(expression?: Node, follow: (node: Node) => Node = resolve): Property[] {
  if (!expression) return []
  const object = follow(expression)
  if (object.type !== 'ObjectExpression') return [{ value: expression, node: expression }]
  return object.properties.flatMap((node): Property[] => {
    if (node.type === 'SpreadElement') return propertiesOf(node.argument, follow)
    const name = keyOf(node) ?? (node.computed ? stringOf(follow(node.key)) : undefined)
    return [{ name, value: node.type === 'ObjectMethod' ? node : node.value, node }]
  })
}

export const propertyOf = (object: Node | undefined, name: string): Property | undefined =>
  propertiesOf(object).findLast((property) => property.name === name)

/** Whether a property is written as this literal. */
export function isLiteral(property: Property | undefined, literal: boolean | string): boolean {
  const node = property && resolve(property.value)
  return !!node?.type.endsWith('Literal') && (node as { value?: unknown }).value === literal
}

/** Every property name and string in some code. */
export const wordsIn = (root: Node): string[] =>
  descendantsOf(root).flatMap((node) => keyOf(node) ?? stringOf(node) ?? [])
