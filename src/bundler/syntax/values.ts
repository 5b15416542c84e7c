/** What can be known about a value without running the code. */
import type * as t from '@babel/types'
import { isAccess, isCall, isClass, isFunction, keyOf, stringOf, unwrap, type Node } from './ast'
import type { Binding } from './scope'
import type { Source } from './source'

/** Where a name comes from. `from` is undefined for a global, which may be an auto-import. */
export interface Origin {
  from?: string
  /** The exported name, `default`, or `*` for a namespace. */
  name: string
}

export function importOf(source: Source, binding: Binding): Required<Origin> {
  const [specifier] = binding.declarations
  const from = (source.parentOf(specifier) as t.ImportDeclaration).source.value
  if (specifier.type === 'ImportSpecifier') return { from, name: exportName(specifier.imported) }
  return { from, name: specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*' }
}

export const exportName = (node: t.Identifier | t.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value

/** The origin of an import, a global, or a member of a namespace or default import. */
export function originOf(source: Source, expression: Node): Origin | undefined {
  const node = unwrap(expression)
  if (isAccess(node)) {
    const owner = originOf(source, node.object)
    const name = keyOf(node)
    return name && owner?.from && ['*', 'default'].includes(owner.name) ? { ...owner, name } : undefined
  }
  if (node.type !== 'Identifier') return undefined
  const binding = source.bindingOf(node)
  if (!binding) return { name: node.name }
  return binding.kind === 'import' ? importOf(source, binding) : undefined
}

export const isVue = (from?: string): boolean =>
  ['vue', '@vue/reactivity', 'vue-demi'].includes(from ?? 'vue')

/** The packages that the plugin knows, and never takes for a library that offloaded code sets up. */
export const isFramework = (from: string): boolean => /^(?:vue|vuex|pinia|pinia-offload)(?:\/|$)/.test(from)

/** `dayjs` for `dayjs/locale/de`. Nothing for a path or an alias such as `@/utils`. */
export const packageOf = (specifier: string): string | undefined =>
  /^(?:@[\w-]+\/)?\w[\w.-]*/.exec(specifier)?.[0]

const STYLES = /\.(?:css|less|s[ac]ss|styl|pcss)(?:\?|$)|\/(?:css|styles?)(?:\/|$)/

/** A file's imports of a script for its effect alone. Those of a package can add to it, as a locale does. */
export const effectImportsOf = (source: Source): t.ImportDeclaration[] =>
  source.program.body
    .filter((node) => node.type === 'ImportDeclaration')
    .filter(
      (node) => node.specifiers.length === 0 && node.importKind !== 'type' && !STYLES.test(node.source.value),
    )

/** The function or class that an expression calls. */
export const makerOf = (node: Node): Node | undefined =>
  isCall(node) || node.type === 'NewExpression' ? node.callee : undefined

/** The name of the Vue function that an expression calls: `ref` for `ref(0)`. */
export function vueCallOf(source: Source, expression?: Node | null): string | undefined {
  const node = expression && unwrap(expression)
  const origin = isCall(node) ? originOf(source, node.callee) : undefined
  return origin && isVue(origin.from) ? origin.name : undefined
}

/** What a name is first given: its initialiser, or its function or class. Nothing if it is destructured. */
export function initialValueOf(binding?: Binding): Node | undefined {
  const node = binding?.declarations[0]
  if (isFunction(node) || isClass(node)) return node
  const isPlain = node?.type === 'VariableDeclarator' && node.id.type === 'Identifier'
  return isPlain && node.init ? unwrap(node.init) : undefined
}

/** Follows constants to the expression that they stand for. */
export function resolve(source: Source, expression: Node): Node {
  const seen = new Set<Node>()
  let node = unwrap(expression)
  while (!seen.has(node)) {
    seen.add(node)
    const binding = source.bindingOf(node)
    if (binding?.kind !== 'let') node = initialValueOf(binding) ?? node
  }
  return node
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

export const isMember = (node: Node): node is t.ObjectMember =>
  node.type === 'ObjectProperty' || node.type === 'ObjectMethod'

/** The entries of an object, with spreads of this file's own literals opened up. */
export function propertiesOf(source: Source, expression?: Node, written = expression): Property[] {
  if (!expression || !written) return []
  const object = resolve(source, expression)
  if (object.type !== 'ObjectExpression') return [{ value: expression, node: written }]
  return object.properties.flatMap((node): Property[] => {
    if (node.type === 'SpreadElement') return propertiesOf(source, node.argument, node)
    const name = keyOf(node) ?? (node.computed ? stringOf(resolve(source, node.key)) : undefined)
    return [{ name, value: node.type === 'ObjectMethod' ? node : node.value, node }]
  })
}

export function propertyOf(source: Source, object: Node | undefined, name: string): Property | undefined {
  return propertiesOf(source, object).findLast((property) => property.name === name)
}

/** Whether a property is written as `true` or as `false`. */
export function isFlag(property: Property | undefined, flag: boolean): boolean {
  const value = property && unwrap(property.value)
  return value?.type === 'BooleanLiteral' && value.value === flag
}
