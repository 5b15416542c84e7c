import { faults } from '../faults'
import { calleeName, descendantsOf, isAccess, isCall, isFunction, stringOf, unwrap } from '../syntax/ast'
import type { Call, Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { originOf, propertiesOf, propertyOf, resolve } from '../syntax/values'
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
      sites.push(await storeSite(context, call, origin.from, sites.length, claimed))
    } else if (origin?.name === 'withOffload' && call.arguments[0]) {
      const root = resolve(source, call.arguments[0])
      if (!claimed.has(root)) sites.push(await vuexSite(context, root, `module ${sites.length}`, claimed))
    } else if (takesFunction(source, call)) {
      sites.push(functionSite(context, call, sites.length))
    }
  }
  // A Vuex module in a file of its own is a plain object, known only by its shape.
  for (const node of nodes) {
    if (node.type !== 'ObjectExpression' || claimed.has(node) || !isVuexModule(source, node)) continue
    sites.push(await vuexSite(context, node, `module ${sites.length}`, claimed))
  }
  return sites.filter((site) => site !== undefined)
}

async function storeSite(
  context: Context,
  call: Call,
  from: string | undefined,
  index: number,
  claimed: Set<Node>,
): Promise<Site | undefined> {
  const { source } = context
  const [id, definition, third] = call.arguments
  const options = (third ?? definition) && unwrap(third ?? definition)
  const offload = propertyOf(source, options, 'offload')
  if (!offload) return undefined
  claimed.add(resolve(source, options)).add(source.parentOf(offload.node)!)
  if (from === 'pinia') {
    context.faults.push({ source, node: offload.node, message: faults.piniaDefineStore() })
    return undefined
  }
  const key = `${stringOf(resolve(source, id)) ?? 'store'} ${index}`
  if (!third) return optionStoreSite(context, options, key)
  const setup = resolve(source, definition)
  if (isFunction(setup)) return setupStoreSite(context, setup, options, key)
  context.faults.push({ source, node: definition, message: faults.hiddenSetup() })
}

/** The name of the library's export that an expression is. */
function libraryName(source: Source, node: Node): string | undefined {
  const origin = originOf(source, node)
  return /^pinia-offload(?:\/|$)/.test(origin?.from ?? '') ? origin?.name : undefined
}

function takesFunction(source: Source, call: Call): boolean {
  if (['run', 'stream', 'useWorker'].includes(libraryName(source, call.callee) ?? '')) return true
  const callee = unwrap(call.callee)
  if (!isAccess(callee) || !['run', 'stream'].includes(calleeName(call) ?? '')) return false
  const pool = resolve(source, callee.object)
  // A pool with a worker module of the user's own serves its functions from there.
  const isPool = isCall(pool) && libraryName(source, pool.callee) === 'createPool'
  return isPool && !propertyOf(source, pool.arguments[0], 'worker')
}

function isVuexModule(source: Source, object: Node): boolean {
  const offload = propertyOf(source, object, 'offload')
  const actions = propertyOf(source, object, 'actions')
  if (!offload || !actions || source.parentOf(offload.node) !== object) return false
  const defined = propertiesOf(source, actions.value).map(({ name }) => name)
  const names = propertiesOf(source, offload.value).map(({ name }) => name)
  return names.some((name) => name !== undefined && (defined.includes(name) || defined.includes(undefined)))
}
