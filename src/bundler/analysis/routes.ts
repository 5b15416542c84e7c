/** Decides, for one use of a name, whether the expression that starts there runs in the worker or on the page. */
import type { Fault } from '../faults'
import { needsPage, pageGlobalAt } from '../project/platform'
import { calleeName, contains, descendantsOf, isCall, isCallOrNew, isClass, isFunction } from '../syntax/ast'
import { isLoop, isMerging, keyOf, parentOf, type Call, type Node } from '../syntax/ast'
import { bindingOf, declared, exportName, type Binding } from '../syntax/scope'
import { isAllowed, sourceOf, textOf } from '../syntax/source'
import { accessOn, callOf, chainFrom, isAssigned, isAwaited, isDiscarded } from '../syntax/usage'
import { fieldOf, isDataMethod, ITERATES, ownerOfThis } from '../syntax/usage'
import { initOf, propertiesOf, propertyOf, returnedBy, vueNameOf } from '../syntax/values'
import { changesParameter, methodOf, MUTATES } from './changes'
import { isTaken, unitOfMember } from './members'
import { isMain } from './stores'
import { setUpOf } from './packages'
import { callsPage, faultsOf, reach, works, type Analysis, type Sort, type Unit } from './unit'

/** Vue's and Pinia's functions that a call's scope has, and those that `stand-ins.ts` has. */
export const IN_SCOPE = /^(?:computed|ref|shallowRef|triggerRef|reactive)$/
export const HAS_STAND_IN = /^(?:toRaw|markRaw|unref|toValue|toRefs?|storeToRefs|isRef)$/
/** Globals that the compiler or a framework supplies. */
const OF_THE_APP = /^(?:use[A-Z]|define[A-Z]|\$|nextTick$|inject$)/
/** Names that tell an object of the page, where `push`, `add` or `get` alone would suggest a collection. */
const SERVICE = /(?:router|toast|message|notification|api|http|client|service|bus|socket|storage|cookies?)$/i

/** `page` may come with the reason why the app's own code cannot run in a worker. */
export type Route = { to: 'worker' | 'data' | 'page'; why?: Fault }

const [WORKER, DATA, PAGE]: Route[] = [{ to: 'worker' }, { to: 'data' }, { to: 'page' }]

/** A method that does not use `this` is code, whatever becomes of the rest of its object. */
export function sortAt(analysis: Analysis, binding: Binding, use: Node): Sort {
  const { value } = binding
  const method =
    value?.type === 'ObjectExpression' &&
    callOf(accessOn(use)) &&
    propertyOf(value, keyOf(accessOn(use)) ?? '')
  const fn = method && analysis.project.follow(method.value)
  const isReplaced = (change: Node): boolean =>
    isAssigned(change) || keyOf(accessOn(change)) === keyOf(accessOn(use))
  const isFree =
    fn && isFunction(fn) && !/\bthis\b/.test(textOf(fn)) && !analysis.changesOf(binding).late.some(isReplaced)
  return isFree && analysis.sortOf(binding) === 'unknown' ? 'code' : analysis.sortOf(binding)
}

/** The later enums and namespaces of a name that a use may need: those with its key, or all if it has none. */
function mergedAt({ references }: Binding, use: Node): Node[] {
  const key = keyOf(accessOn(use))
  const declares = (node: Node): boolean =>
    node.type === 'TSEnumMember' ? exportName(node.id) === key : declared.get(node)?.name === key
  return references
    .map((name) => parentOf(name)!)
    .filter((merged) => isMerging(merged) && (key === undefined || descendantsOf(merged).some(declares)))
}

/** A worker's copy of a function or a class cannot merge. A use of its namespace gets that under another name. */
export function namespaceAt(binding: Binding, use: Node): Node | undefined {
  if (isMerging(binding.declaration)) return undefined
  if (isMerging(parentOf(use)!)) return parentOf(use)
  return keyOf(accessOn(use)) ? mergedAt(binding, use)[0] : undefined
}

/** The units of a variable that a use needs: of an object with methods, only those in use. */
export function unitsFor(analysis: Analysis, binding: Binding, use: Node, isScoped: boolean): Unit[] {
  const { value, declaration } = binding
  const key = keyOf(accessOn(use))
  if (isMerging(declaration)) {
    const merged = mergedAt(binding, use).flatMap((node) =>
      contains(node, use) ? [] : analysis.unitOf(node, false, binding),
    )
    return [analysis.unitOf(declaration, isScoped, binding), ...merged.filter((unit) => key || works(unit))]
  }
  const namespace = namespaceAt(binding, use)
  if (namespace) return [analysis.unitOf(namespace, false)]
  if (value?.type !== 'ObjectExpression' || sortAt(analysis, binding, use) !== 'code')
    return [analysis.unitOf(declaration, isScoped, binding)]
  const isOpen = key === undefined || !propertiesOf(value).some(({ name }) => name === key)
  const parts = value.properties.filter((part) => isOpen || [key, undefined].includes(keyOf(part)))
  return (parts.length > 0 ? parts : [declaration]).map((part) => analysis.unitOf(part, isScoped, binding))
}

/** Whether a worker has more to do in some functions than to hand calls on, or must see their changes at once. */
function hasWork({ project }: Analysis, parts: Unit[], isWaitedFor: boolean): boolean {
  const units = [...reach(parts).keys()]
  // A response cannot cross, so the code that makes one stays with the code that reads it.
  const isWork = (node: Node): boolean =>
    isLoop(node) || ITERATES.test(calleeName(node)) || calleeName(node) === 'fetch'
  return (
    units.some(
      ({ node, keys, data }) =>
        keys.length + (isWaitedFor ? 0 : data.size) || descendantsOf(node).some(isWork),
    ) || parts.some(({ node }) => changesParameter(project, node))
  )
}

/** Whether a call hands async code to a function that does nothing with it but call it. */
const runsCallback = (fn: Node | undefined, call: Pick<Call, 'arguments'>): boolean =>
  isFunction(fn) &&
  call.arguments.some(
    (given, index) =>
      isFunction(given) && given.async && bindingOf(fn.params[index])?.references.every(callOf),
  )

/** A function that needs the page goes there whole, unless the worker has work to do in it. */
function routeOfCode(analysis: Analysis, unit: Unit, binding: Binding, use: Node): Route {
  const call = chainFrom(use).slice(1).find(isCallOrNew)
  const made = initOf(binding)
  const method = methodOf(analysis.project, made, callOf(use) ? 'constructor' : keyOf(accessOn(use)))
  const isObject = made?.type === 'ObjectExpression'
  if (analysis.stores.isOffloaded(binding) || (!call && !isObject)) return WORKER
  const parts =
    !isObject && (method || isClass(made)) && !namespaceAt(binding, use)
      ? partsCalled(analysis, made!, method, !!callOf(use))
      : unitsFor(analysis, binding, use, unit.isScoped && sortAt(analysis, binding, use) === 'code')
  const [why] = faultsOf(parts)
  if (!unit.isScoped) {
    for (const part of why ? parts : []) unit.need(part, use)
    return WORKER
  }
  // The functions in a table do no harm as long as nobody calls them.
  if (!call || (isObject && !method && isDataMethod(calleeName(call)))) return why ? DATA : WORKER
  if (why) return { to: 'page', why }
  const isHandedOn = (isAwaited(call) || isDiscarded(call)) && parts.some(callsPage)
  return isHandedOn && !hasWork(analysis, parts, isAwaited(call)) && !runsCallback(method ?? made, call)
    ? PAGE
    : WORKER
}

/** The method that a call runs. A constructor also sets the fields, and runs that of the class above. */
function partsCalled(analysis: Analysis, owner: Node, method: Node | undefined, isNew: boolean): Unit[] {
  const fields = isNew && isClass(owner) ? owner.body.body.filter((part) => /Property$/.test(part.type)) : []
  const above = isNew && isClass(owner) && owner.superClass && analysis.project.follow(owner.superClass)
  return [
    ...[...fields, ...(method ? [method] : [])].map((part) => analysis.unitOf(part, false)),
    ...(above && isClass(above)
      ? partsCalled(analysis, above, methodOf(analysis.project, above, 'constructor'), true)
      : []),
  ]
}

/** For a value that the plugin cannot see into, the way in which it is used tells what it is. */
function routeOfValue({ project }: Analysis, binding: Binding, use: Node, isData: boolean): Route {
  const chain = chainFrom(use)
  const call = chain.slice(1).find(isCallOrNew)
  const isRef = isData || chain.slice(1, 3).some((node) => keyOf(node) === 'value')
  const isService = !isRef && SERVICE.test(binding.name)
  const maker = calleeName(initOf(binding))
  if (!call) {
    const taker = calleeName(parentOf(use))
    const isCallback =
      !isRef && ITERATES.test(taker) && taker !== 'from' && (parentOf(use) as Call).arguments[0] === use
    // A route has getters, which only the page can run.
    const isOfPage = chain.length > 1 && (maker === 'useRoute' || (isService && isAssigned(chain.at(-1)!)))
    return isCallback || isOfPage ? PAGE : DATA
  }
  const name = calleeName(call)
  const factory = isCall(binding.value) && project.follow(binding.value.callee)
  const own = factory && isFunction(factory) && call === chain[2] && propertyOf(returnedBy(factory), name)
  if (call === chain[1] || own) return PAGE
  if (isDataMethod(name)) {
    const isRequest = isAwaited(call) && (name === 'get' || (!isRef && MUTATES.test(name)))
    const isOfService =
      isService && call === chain[2] && (name === 'get' || (isDiscarded(call) && name !== 'forEach'))
    return isRequest || isOfService ? PAGE : DATA
  }
  const isOpaque =
    isService || (call === chain[2] && (binding.value?.type === 'NewExpression' || /^use[A-Z]/.test(maker)))
  return isAwaited(call) || (!isRef && (isDiscarded(call) || isOpaque)) ? PAGE : DATA
}

/** `this.$api`, which a plugin has put on the store, or a member that only the page can run. */
function routeOfThis(analysis: Analysis, use: Node): Route {
  const { own } = analysis.stores
  const key = keyOf(accessOn(use)) ?? ''
  const isOwn = own ? analysis.stores.at(use) === own : analysis.entries.has(ownerOfThis(use)!)
  const member = own?.members.find(({ name }) => name === key)
  const isAdded = /^(?:router$|\$(?!(?:id|state|patch|reset|task|offload|subscribe|onAction|dispose)$))/.test(
    key,
  )
  if (!isOwn || (member ? isTaken(analysis, own!, member) : !isAdded)) return WORKER
  const isCause = member?.group === 'actions' && !isMain(own!, key)
  return { to: 'page', why: isCause ? faultsOf([unitOfMember(analysis, member)])[0] : undefined }
}

export function routeOf(analysis: Analysis, unit: Unit, name: Node): Route {
  if (name.type === 'ThisExpression') return routeOfThis(analysis, name)
  const { node: use, binding } = analysis.project.meaningOf(name)
  const vueName = [name, accessOn(name) ?? name].map(vueNameOf).find((each) => each && each !== '*') ?? ''
  if (isAllowed(name) && (!binding || binding.origin)) return WORKER
  if (HAS_STAND_IN.test(vueName) || (IN_SCOPE.test(vueName) && unit.isScoped)) return WORKER
  if (!binding) return pageGlobalAt(name) || OF_THE_APP.test(textOf(name)) ? PAGE : WORKER
  if (analysis.project.namespaceOf(binding) || contains(unit.node, binding.scope)) return WORKER
  if (binding.origin) {
    const member = /^(?:\*|default)$/.test(binding.origin.name) && keyOf(accessOn(use))
    const origin = { from: binding.origin.from, name: member || binding.origin.name }
    if (needsPage(origin, sourceOf(binding.scope).path) || vueName === 'computed') return PAGE
    const { why } = setUpOf(analysis, binding)
    // No set-up changes what `isAxiosError` or `instanceof` say.
    const isTest =
      /^is[A-Z]/.test(origin.name) ||
      chainFrom(use).some(
        (node) => parentOf(node)?.type === 'BinaryExpression' && !isCall(node) && /Error$/.test(textOf(node)),
      )
    return why && !isTest ? { to: 'page', why } : WORKER
  }
  const sort = sortAt(analysis, binding, use)
  if (sort === 'page') return PAGE
  if (sort === 'data' || sort === 'unknown') return routeOfValue(analysis, binding, use, sort === 'data')
  return changeOfField(analysis, binding, use) ? PAGE : routeOfCode(analysis, unit, binding, use)
}

/** Where the app changes the field of a class or a function that `use` goes on to. */
export function changeOfField(analysis: Analysis, binding: Binding, use: Node): Node | undefined {
  const canChange =
    accessOn(use) &&
    (isClass(binding.value) || isFunction(binding.value)) &&
    !isAllowed(binding.declaration) &&
    !/^[A-Z_]+$/.test(fieldOf(use) ?? '')
  return canChange
    ? analysis.changesOf(binding).late.find((each) => fieldOf(each) === fieldOf(use))
    : undefined
}

/** Whether the page alone can use the instances of a class. */
export const isService = (analysis: Analysis, made: Node): boolean =>
  isClass(made) &&
  (made.body.body.some((part) => !works(analysis.unitOf(part, false))) ||
    (!!made.superClass && isService(analysis, analysis.project.follow(made.superClass))))
