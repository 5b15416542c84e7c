/** Reads what a setup function returns: which names are state, getters and actions. */
import type * as t from '@babel/types'
import type { Member } from '../analysis/members'
import { isAssigned } from '../analysis/writes'
import {
  calleeName,
  descendantsOf,
  isAccess,
  isCall,
  isFunction,
  keyOf,
  unwrap,
  type Node,
} from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import type { Source } from '../syntax/source'
import { initialValueOf, propertiesOf, resolve, vueCallOf, type Property } from '../syntax/values'

/** How a name of the setup function maps to the store's state. */
export type StateView = { kind: 'ref' | 'reactive'; key: string } | { kind: 'spread'; keys: string[] }

export interface SetupShape {
  returned: t.ObjectExpression
  state: Map<Binding, StateView>
  members: Member[]
  /** The plain objects among what is returned: components can change them, and they are not state. */
  exposed: Binding[]
}

/** Nothing if the function does not plainly return one object. `offloaded` names the functions for certain. */
export function shapeOf(source: Source, fn: t.Function, offloaded: unknown[]): SetupShape | undefined {
  const returns = descendantsOf(fn.body)
    .filter((node) => node.type === 'ReturnStatement')
    .filter((node) => source.ancestorsOf(node).find(isFunction) === fn)
  const result = fn.body.type === 'BlockStatement' ? returns.length === 1 && returns[0].argument : fn.body
  const returned = result && resolve(source, result)
  if (!returned || returned.type !== 'ObjectExpression') return undefined

  const shape: SetupShape = { returned, state: new Map(), members: [], exposed: [] }
  for (const property of propertiesOf(source, returned)) {
    const value = resolve(source, property.value)
    const state = stateOf(source, property)
    if (state && state[0].scope === fn && !state[0].references.some((use) => isAssigned(source, use))) {
      shape.state.set(...state)
    } else if (property.name === undefined) {
      continue
    } else if (vueCallOf(source, value) === 'computed') {
      shape.members.push({ ...property, group: 'getters' })
    } else if (isFunction(value) || offloaded.includes(property.name) || isWrappedAction(value)) {
      shape.members.push({ ...property, group: 'actions' })
    } else if (isOpenObject(source, property.value, value)) {
      shape.exposed.push(source.bindingOf(unwrap(property.value))!)
    }
  }
  return shape
}

/** A name in capitals, or `as const`, says that nobody changes it. */
function isOpenObject(source: Source, name: Node, value: Node): boolean {
  const binding = source.bindingOf(unwrap(name))
  const isConstant =
    binding?.name === binding?.name.toUpperCase() ||
    (source.outer(value).type === 'TSAsExpression' && source.textOf(source.outer(value)).endsWith('as const'))
  return !isConstant && /^(?:Object|Array)Expression$/.test(value.type)
}

/** Pinia hands a setup function `action`, to wrap functions that the store itself calls. */
const isWrappedAction = (value: Node): boolean => isCall(value) && calleeName(value) === 'action'

function stateOf(source: Source, { name: key, value }: Property): [Binding, StateView] | undefined {
  const given = unwrap(value)
  const node = isCall(given) && calleeName(given) === 'skipHydrate' ? unwrap(given.arguments[0]) : given
  if (key === undefined)
    return isCall(node) && vueCallOf(source, node) === 'toRefs' ? spreadOf(source, node) : undefined
  const binding = source.bindingOf(node)
  const declarator = binding?.declarations[0]
  if (!binding || declarator?.type !== 'VariableDeclarator' || !declarator.init) return undefined
  const maker = vueCallOf(source, declarator.init) ?? ''
  if (declarator.id.type === 'Identifier') {
    if (['reactive', 'shallowReactive'].includes(maker)) return [binding, { kind: 'reactive', key }]
    if (['ref', 'shallowRef', 'customRef'].includes(maker)) return [binding, { kind: 'ref', key }]
  }
  // These are made again in the worker, so that they stay linked to what they derive from.
  if (['computed', 'toRef', 'toRefs'].includes(maker) || !isCall(unwrap(declarator.init))) return undefined
  // A composable's result that is used as a ref, such as that of `useLocalStorage`.
  const isRef = binding.references.some((use) => {
    const parent = source.parentOf(use)
    return isAccess(parent) && keyOf(parent) === 'value'
  })
  return isRef ? [binding, { kind: 'ref', key }] : undefined
}

/** `...toRefs(state)`, where `state` is `reactive({ ... })`. */
function spreadOf(source: Source, call: { arguments: Node[] }): [Binding, StateView] | undefined {
  const binding = source.bindingOf(call.arguments[0])
  const made = initialValueOf(binding)
  if (!binding || !isCall(made) || !vueCallOf(source, made)?.endsWith('eactive')) return undefined
  const keys = propertiesOf(source, made.arguments[0]).map(({ name }) => name)
  return keys.every((key) => key !== undefined) ? [binding, { kind: 'spread', keys }] : undefined
}
