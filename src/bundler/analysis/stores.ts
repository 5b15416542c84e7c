/** Reads what a store has, and tells which expressions stand for a store or for a part of one. */
import type * as t from '@babel/types'
import type { Project } from '../project/project'
import { calleeName, isCall, isFunction, isMember } from '../syntax/ast'
import { keyOf, parentOf, unwrap, type Call, type Node } from '../syntax/ast'
import { bindingOf, type Binding } from '../syntax/scope'
import { ownerOfThis } from '../syntax/usage'
import { initOf, isLiteral, isReassigned, originOf, propertiesOf, propertyOf } from '../syntax/values'
import { returnedBy, vueCallOf, type Property } from '../syntax/values'

/** An action, getter or mutation. With no name it is a spread or a computed key, and always goes in. */
export interface Member extends Property {
  group: 'actions' | 'getters' | 'mutations'
  /** For the export of a file that is imported as a namespace. */
  binding?: Binding
}

export interface Store {
  members: Member[]
  /** The entries of its `offload` that are not `false`. */
  offload: Property[]
  setup?: t.Function
  /** What its setup function returns. */
  returned?: t.ObjectExpression
  /** For another store than the member's own: a call that gives it. */
  opener?: Call
}

/** A variable that stands for a key of a store: as a ref, as its value, or for several keys as an object. */
export type View = { store: Store; keys: string[]; as: 'ref' | 'value' | 'object' }

export const entriesOf = (options?: Node): Property[] =>
  propertiesOf(propertyOf(options, 'offload')?.value).filter((entry) => !isLiteral(entry, false))

export const isMain = ({ offload }: Store, name?: string): boolean =>
  offload.some((entry) => entry.name === name && isLiteral(entry, 'main'))

/** The members of an options object, from whichever files they are in. */
export function membersOf(project: Project, options: Node): Member[] {
  const parts = propertiesOf(options, project.follow)
  return (['getters', 'mutations', 'actions'] as const).flatMap((group) =>
    propertiesOf(parts.findLast(({ name }) => name === group)?.value, project.follow).flatMap((property) => {
      const namespace = project.namespaceOf(project.bindingBehind(property.value))
      if (!namespace) return { ...property, group }
      return [...project.exportsOf(namespace)].map(([name, exported]): Member => {
        const binding = project.trace(exported)!
        return {
          name,
          group,
          binding,
          node: binding.declaration,
          value: binding.value ?? binding.declaration,
        }
      })
    }),
  )
}

export class Stores {
  /** The store of the offloaded members. */
  own?: Store
  #known = new Map<Node | Binding, Store>()
  /** The store whose member each function is, and whose setup function each is. */
  #owners = new Map<Node | undefined, Store>()
  #views = new Map<Binding, View>()

  constructor(readonly project: Project) {}

  /** The store that a call of `defineStore` defines. */
  read(call: Call): Store {
    if (this.#known.has(call)) return this.#known.get(call)!
    const [first, second = first, third] = call.arguments
    const definition = this.project.follow(second)
    const store: Store = { members: [], offload: entriesOf(third ?? definition) }
    this.#known.set(call, store)
    if (isFunction(definition)) this.#readSetup(store, definition)
    else store.members = membersOf(this.project, definition)
    for (const fn of [definition, ...store.members.map(({ value }) => this.project.follow(value))]) {
      if (!this.#owners.has(fn)) this.#owners.set(fn, store)
    }
    return store
  }

  #readSetup(store: Store, setup: t.Function): void {
    const returned = returnedBy(setup)
    Object.assign(store, { setup, returned })
    for (const property of propertiesOf(returned)) {
      const { name } = property
      const [given, value] = [unwrap(property.value), this.project.follow(property.value)]
      const wrapped =
        isCall(given) && /^(?:skipHydrate|toRefs)$/.test(calleeName(given)) && given.arguments[0]
      const binding = bindingOf(wrapped || given)
      const maker = binding?.scope === setup && !isReassigned(binding) ? vueCallOf(binding.value) : ''
      if (/^(?:(?:shallowR|r)e(?:f|active)|customRef)$/.test(maker)) {
        const keys = name
          ? [name]
          : propertiesOf((binding!.value as t.CallExpression).arguments[0]).map((each) => each.name)
        const as = !name ? 'object' : maker.endsWith('ef') ? 'ref' : 'value'
        if (keys.every((key) => key !== undefined)) this.#views.set(binding!, { store, keys, as })
      } else if (name && vueCallOf(value) === 'computed')
        store.members.push({ ...property, group: 'getters' })
      else if (
        name &&
        (isFunction(value) ||
          calleeName(value) === 'action' ||
          store.offload.some((each) => each.name === name))
      )
        store.members.push({ ...property, group: 'actions' })
    }
  }

  /** The store that an expression gives: `this`, a getter's first parameter, `useCart()`, or a name for one. */
  at(expression?: Node): Store | undefined {
    const node = expression && unwrap(expression)
    if (node?.type === 'ThisExpression') {
      const owner = ownerOfThis(node)
      const isMethod =
        !owner || !isFunction(owner) || owner.type.endsWith('Method') || isMember(parentOf(owner)!)
      return this.#owners.get(owner) ?? (isMethod ? undefined : this.own)
    }
    if (isCall(node)) return this.#openedBy(node)
    const binding = node && this.project.bindingBehind(node)
    if (!binding || isReassigned(binding)) return undefined
    return binding.declaration.type === 'Identifier'
      ? this.atParameter(binding.declaration)
      : this.at(binding.value)
  }

  /** An option store hands itself to its getters. */
  atParameter(parameter: Node): Store | undefined {
    const fn = parentOf(parameter)
    const store = this.#owners.get(fn)
    const first =
      isFunction(fn) && fn.params.find((each) => each.type !== 'Identifier' || each.name !== 'this')
    const isGetter = ({ group, value }: Member): boolean =>
      group === 'getters' && this.project.follow(value) === fn
    return first === parameter && store?.members.some(isGetter) ? store : undefined
  }

  #openedBy(call: Call): Store | undefined {
    const made = this.project.follow(call.callee)
    const isDefined =
      isCall(made) && originOf(made.callee)?.name === 'defineStore' && made.arguments.length > 0
    // One from a package, or from a factory, is known only by its name.
    const isNamed = !isFunction(made) && /^use\w+Store$/.test(calleeName(call)) && call.arguments.length === 0
    if (!isDefined && !isNamed) return undefined
    const key = this.project.bindingBehind(call.callee) ?? made
    const store = isDefined ? this.read(made) : (this.#known.get(key) ?? { members: [], offload: [] })
    this.#known.set(key, store)
    store.opener ??= call
    return store
  }

  viewOf(binding: Binding): View | undefined {
    const [made, { declaration }] = [initOf(binding), binding]
    if (this.#views.has(binding) || declaration.type !== 'VariableDeclarator') return this.#views.get(binding)
    const isRefs = isCall(made) && /^(?:storeT|t)oRefs$/.test(vueCallOf(made))
    const store = declaration.id.type === 'ObjectPattern' && this.at(isRefs ? made.arguments[0] : made)
    const parts = store ? (declaration.id as t.ObjectPattern).properties : []
    const key = keyOf(
      parts.find((part) => part.type === 'ObjectProperty' && bindingOf(part.value) === binding),
    )
    // Anything but an action is taken from the store once, and keeps that value.
    const isLive =
      isRefs || (store && store.members.some(({ name, group }) => name === key && group === 'actions'))
    return store && key && isLive ? { store, keys: [key], as: isRefs ? 'ref' : 'value' } : undefined
  }

  /** The store whose setup function has this variable. */
  setUpWith({ scope }: Binding): Store | undefined {
    const store = this.#owners.get(scope)
    return store?.setup === scope ? store : undefined
  }

  #entryFor(binding: Binding): Property | undefined {
    const names =
      this.own?.setup && this.own.members.filter(({ value }) => this.project.bindingBehind(value) === binding)
    return this.own?.offload.find((entry) => names?.some(({ name }) => name === entry.name))
  }

  isMain = (binding: Binding): boolean => isLiteral(this.#entryFor(binding), 'main')
  isOffloaded = (binding: Binding): boolean => !!this.#entryFor(binding) && !this.isMain(binding)
}
