import { faults } from '../faults'
import { calleeName, descendantsOf, isAccess, isCall, isFunction, stringOf, unwrap } from '../syntax/ast'
import type { Call, Node } from '../syntax/ast'
import type { Located, Source } from '../syntax/source'
import { isFlag, originOf, propertiesOf, propertyOf, resolve } from '../syntax/values'
import { functionSite } from './function'
import { optionStoreSite } from './option-store'
import { setupStoreSite } from './setup-store'
import type { Context, Site } from './site'
import { vuexSite } from './vuex-store'

/** Finds all that a file hands to workers. */
export async function findSites(context: Context): Promise<Site[]> {
  const { source } = context
  const nodes = descendantsOf(source.program)
  const sites: (Site | undefined)[] = []
  const claimed = new Set<Node>()

  for (const call of nodes.filter(isCall)) {
    const origin = originOf(source, call.callee)
    if (origin?.name === 'defineStore') {
      sites.push(await storeSite(context, call, sites.length, claimed))
    } else if (origin?.name === 'withOffload' && call.arguments[0]) {
      const root = resolve(source, call.arguments[0])
      const offload = propertyOf(source, root, 'offload')
      if (offload && (await isServedByHand(context, offload.value))) continue
      if (!claimed.has(root)) sites.push(await vuexSite(context, root, `module ${sites.length}`, claimed))
    } else if (await takesFunction(context, call)) {
      sites.push(functionSite(context, call, sites.length))
    }
  }
  // A Vuex module in a file of its own is a plain object, known only by its shape.
  for (const node of nodes) {
    if (node.type !== 'ObjectExpression' || claimed.has(node) || !isVuexModule(source, node)) continue
    if (await isServedByHand(context, propertyOf(source, node, 'offload')!.value)) continue
    sites.push(await vuexSite(context, node, `module ${sites.length}`, claimed))
  }
  return sites.filter((site) => site !== undefined)
}

async function storeSite(
  context: Context,
  call: Call,
  index: number,
  claimed: Set<Node>,
): Promise<Site | undefined> {
  const { source } = context
  const [id, definition, third] = call.arguments
  const options = (third ?? definition) && unwrap(third ?? definition)
  const offload = propertyOf(source, options, 'offload')
  if (!offload) return undefined
  claimed.add(resolve(source, options)).add(source.parentOf(offload.node)!)
  // An auto-imported one is Pinia's too, as in Nuxt.
  const callee = await context.project.follow(source, call.callee)
  const origin = originOf(callee.source, callee.node)
  if (origin && (origin.from ?? 'pinia') === 'pinia') {
    context.faults.push({ source, node: offload.node, message: faults.piniaDefineStore() })
    return undefined
  }
  if (await isServedByHand(context, offload.value)) return undefined
  const key = `${stringOf(resolve(source, id)) ?? 'store'} ${index}`
  if (!third) return optionStoreSite(context, options, key)
  const setup = resolve(source, definition)
  if (isFunction(setup)) return setupStoreSite(context, call, setup, options, key)
  context.faults.push({ source, node: definition, message: faults.hiddenSetup() })
}

/** The name of the library's export that an expression is. */
function libraryName(source: Source, node: Node): string | undefined {
  const origin = originOf(source, node)
  return /^pinia-offload(?:\/|$)/.test(origin?.from ?? '') ? origin?.name : undefined
}

/** The options of the `createPool` call that an expression stands for. */
async function poolBehind({ source, project }: Context, expression: Node): Promise<Located | undefined> {
  const { source: home, node } = await project.follow(source, expression)
  const isPool = isCall(node) && libraryName(home, node.callee) === 'createPool'
  return isPool ? { source: home, node: node.arguments[0] } : undefined
}

const hasWorker = (pool?: Located): boolean => !!pool && !!propertyOf(pool.source, pool.node, 'worker')

/** Whether the actions run in a pool with a worker module of the user's own, which the plugin must not replace. */
async function isServedByHand(context: Context, offload: Node): Promise<boolean> {
  const { source } = context
  const entries = propertiesOf(source, offload).filter((entry) => !isFlag(entry, false))
  const byHand: Node[] = []
  for (const { value } of entries) {
    const pool = propertyOf(source, value, 'pool')
    if (pool && hasWorker(await poolBehind(context, pool.value))) byHand.push(pool.node)
  }
  if (byHand.length > 0 && byHand.length < entries.length) {
    context.faults.push({ source, node: byHand[0], message: faults.mixedPools() })
  }
  return byHand.length > 0
}

async function takesFunction(context: Context, call: Call): Promise<boolean> {
  if (['run', 'stream', 'useWorker'].includes(libraryName(context.source, call.callee) ?? '')) return true
  const callee = unwrap(call.callee)
  if (!isAccess(callee) || !['run', 'stream'].includes(calleeName(call) ?? '')) return false
  return !!(await poolBehind(context, callee.object))
}

function isVuexModule(source: Source, object: Node): boolean {
  const offload = propertyOf(source, object, 'offload')
  const actions = propertyOf(source, object, 'actions')
  if (!offload || !actions || source.parentOf(offload.node) !== object) return false
  const defined = propertiesOf(source, actions.value).map(({ name }) => name)
  const names = propertiesOf(source, offload.value).map(({ name }) => name)
  return names.some((name) => name !== undefined && (defined.includes(name) || defined.includes(undefined)))
}
