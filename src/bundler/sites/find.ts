import { entriesOf } from '../analysis/stores'
import { faults } from '../faults'
import { calleeName, descendantsOf, isAccess, isCall, parentOf, stringOf, unwrap } from '../syntax/ast'
import type { Call, Node } from '../syntax/ast'
import { isLiteral, originOf, propertiesOf, propertyOf, resolve } from '../syntax/values'
import { functionSite } from './function'
import { piniaSite } from './pinia-store'
import type { Context, Site } from './site'
import { vuexSite } from './vuex-store'

/** Finds all that a file hands to workers. */
export function findSites(context: Context): Site[] {
  const nodes = descendantsOf(context.names.home.program)
  const sites: (Site | undefined)[] = []
  const claimed = new Set<Node>()
  const addVuex = (node: Node): unknown =>
    claimed.has(node) ||
    isServedByHand(context, node) ||
    sites.push(vuexSite(context, node, `module ${sites.length}`, claimed))

  for (const call of nodes.filter(isCall)) {
    const name = originOf(call.callee)?.name
    if (name === 'defineStore') sites.push(storeSite(context, call, sites.length, claimed))
    else if (name === 'withOffload' && call.arguments[0]) addVuex(resolve(call.arguments[0]))
    else if (takesFunction(context, call)) sites.push(functionSite(context, call, sites.length))
  }
  // A Vuex module in a file of its own is a plain object, known only by its shape.
  nodes.filter(isVuexModule).forEach(addVuex)
  return sites.filter((site) => site !== undefined)
}

function storeSite(context: Context, call: Call, index: number, claimed: Set<Node>): Site | undefined {
  const [id, definition, third] = call.arguments
  const options = (third ?? definition) && unwrap(third ?? definition)
  const offload = propertyOf(options, 'offload')
  if (!offload) return undefined
  claimed.add(resolve(options)).add(parentOf(offload.node)!)
  const definer = context.project.follow(call.callee)
  const origin = originOf(definer)
  if (origin && (origin.from ?? 'pinia') === 'pinia')
    return void context.faults.push({ node: offload.node, message: faults.piniaDefineStore() })
  if (isServedByHand(context, options)) return undefined
  const site = piniaSite(context, call, options, `${stringOf(resolve(id)) ?? 'store'} ${index}`)
  if (site && libraryName(definer) === 'defineStore') site.callee = call.callee
  return site
}

/** The name of the library's export that an expression is. */
function libraryName(node: Node): string {
  const origin = originOf(node)
  return /^pinia-offload(?:\/|$)/.test(origin?.from ?? '') ? origin!.name! : ''
}

/** The call of `createPool` that an expression stands for. */
function poolBehind({ project }: Context, expression?: Node): Call | undefined {
  const node = expression && project.follow(expression)
  return isCall(node) && libraryName(node.callee) === 'createPool' ? node : undefined
}

/** Whether the actions run in a pool with a worker module of the user's own, which the plugin must not replace. */
function isServedByHand(context: Context, options: Node): boolean {
  const entries = entriesOf(options).filter((entry) => !isLiteral(entry, 'main'))
  const byHand = entries
    .flatMap(({ value }) => propertyOf(value, 'pool') ?? [])
    .filter(({ value }) => propertyOf(poolBehind(context, value)?.arguments[0], 'worker'))
  if (byHand.length > 0 && byHand.length < entries.length)
    context.faults.push({ node: byHand[0].node, message: faults.mixedPools() })
  return byHand.length > 0
}

function takesFunction(context: Context, call: Call): boolean {
  const callee = unwrap(call.callee)
  if (/^(?:run|stream|useWorker)$/.test(libraryName(callee))) return true
  return isAccess(callee) && /^(?:run|stream)$/.test(calleeName(call)) && !!poolBehind(context, callee.object)
}

function isVuexModule(object: Node): boolean {
  const offload = object.type === 'ObjectExpression' && propertyOf(object, 'offload')
  if (!offload || parentOf(offload.node) !== object) return false
  const members = ['actions', 'getters'].flatMap((group) => propertiesOf(propertyOf(object, group)?.value))
  return entriesOf(object).some(
    ({ name }) => name && members.some((member) => [name, undefined].includes(member.name)),
  )
}
