/** The runtime for Vuex stores: it builds the context of an offloaded action, by Vuex's own rules. */
import { invalidValue } from '../../errors/pool'
import { notState, unknownName } from '../../errors/store'
import { inOtherModule, mainThreadMember, needsRoot, notInWorkerModule } from '../../errors/vuex'
import type { FunctionGroup } from '../../protocol/store'
import { scopeOf } from '../scope'
import { raw } from '../store/proxies'
import { storeRuntime } from '../store/runtime'
import type { StandIn } from '../store/call'
import type { Runtime } from '../types'
import type { Handler, Place, VuexDetails } from '../../protocol/vuex'
import { withEveryModule } from './served'

type State = Record<string, unknown>
type Method = (this: unknown, ...args: unknown[]) => unknown
type Send = (type: unknown, payload?: unknown, options?: unknown) => unknown

const isRecord = (value: unknown): boolean => Object.getPrototypeOf(value ?? 0) === Object.prototype

const standIn: StandIn<VuexDetails> = (call, served, details) => {
  const { places, handlers, hasRoot, members, onPage } = details
  const { state } = call
  const raise = (error: unknown): never => call.faults.raise(error)
  const gettersByNamespace = new Map<string, object>()
  const scope = scopeOf(call)
  const modules = served.map((module) => module.setup?.({ $task: call.$task }, scope) ?? module)

  /** Refuses any use. Being handed it is no use: every getter is handed `rootState`. */
  const withheld = (what: string): object =>
    new Proxy({}, new Proxy({}, { get: () => raise(needsRoot(what)) }))
  const [noRootState, noRootGetters] = [withheld('rootState'), withheld('rootGetters')]
  const rootState = (): object => (hasRoot ? state.whole : noRootState)
  const rootGetters = (): object => (hasRoot ? gettersIn('') : noRootGetters)
  const isBelowPicked = ({ path }: Place): boolean => path.length > 0 && !state.unpicked.includes(path[0])
  // Passing by the guard of `pick` where it has nothing to refuse keeps a commit cheap enough for a loop.
  function stateAt(place: Place): State {
    const top = isBelowPicked(place) ? state.root : state.whole
    return place.path.reduce((parent, key) => parent[key] as State, state.view.of(top))
  }

  /** The `state` and `rootState` of a getter, which note the keys that it reads. */
  function statesOfGetter(place: Place): [unknown, unknown] {
    const inner = places.filter(isBelowPicked).map((each) => raw(stateAt(each)))
    const top = state.view.noting(state.whole, new Set(inner.filter(isRecord))) as State
    return [place.path.reduce((parent, key) => parent[key] as State, top), hasRoot ? top : noRootState]
  }

  function resolve(group: FunctionGroup, [module, name]: Handler): [Method, Place] {
    const what = (): string => `${group.slice(0, -1)} "${name}"`
    if (typeof module === 'string') return raise(inOtherModule(what(), module))
    const functions = modules[module][group] ?? {}
    if (!Object.hasOwn(functions, name)) raise(notInWorkerModule(what(), places[module].key))
    const found = functions[name] as Method & { handler?: Method }
    return [found.handler ?? found, places[module]]
  }

  function gettersIn(namespace: string): object {
    let getters = gettersByNamespace.get(namespace)
    if (getters) return getters
    gettersByNamespace.set(namespace, (getters = {}))
    // Of several getters with one type, Vuex keeps the first.
    for (const [type, [first]] of handlers.getters) {
      if (!type.startsWith(namespace)) continue
      const compute = (): unknown => {
        const [getter, place] = resolve('getters', first)
        const [own, root] = statesOfGetter(place)
        return getter(own, gettersIn(place.namespace), root, rootGetters())
      }
      const get = (): unknown => state.view.cache.read(first, compute)
      Object.defineProperty(getters, type.slice(namespace.length), { get, enumerable: true })
    }
    return getters
  }

  /** The bundler plugin leaves out an action that cannot run in a worker. */
  const isLeftOnPage = ([module, name]: Handler): boolean =>
    typeof module !== 'string' &&
    served.some(({ setup }) => setup) &&
    !Object.hasOwn(modules[module].actions ?? {}, name)

  /** Reads the arguments of `commit` or `dispatch`, in either style. A page call has its type for handlers. */
  function address(
    group: 'mutations' | 'actions',
    namespace: string,
    ...[type, payload, options]: Parameters<Send>
  ): [Handler[] | string, unknown] {
    const verb = group === 'actions' ? 'dispatch' : 'commit'
    if ((type as State | undefined)?.type) [type, payload, options] = [(type as State).type, type, payload]
    if (typeof type !== 'string') raise(invalidValue(verb, 'the type', 'a string', type))
    const isRoot = (options as State | undefined)?.root
    const full = (isRoot ? '' : namespace) + type
    if (group === 'actions' && onPage.includes(full)) return [full, payload]
    if (isRoot && !hasRoot) raise(needsRoot(`${verb}("${type}") with { root: true }`))
    const found = handlers[group].get(full)
    if (group === 'actions' && found?.some(isLeftOnPage)) return [full, payload]
    return [
      found ?? raise(unknownName('The store', group.slice(0, -1), full, [...handlers[group].keys()])),
      payload,
    ]
  }

  function commit(namespace: string, ...args: Parameters<Send>): void {
    const [found, payload] = address('mutations', namespace, ...args) as [Handler[], unknown]
    state.reportIfLate(`committed "${found[0][1]}"`)
    for (const handler of found) {
      const [mutation, place] = resolve('mutations', handler)
      mutation.call(store, stateAt(place), payload)
    }
  }

  function dispatch(namespace: string, ...args: Parameters<Send>): Promise<unknown> {
    const [found, payload] = address('actions', namespace, ...args)
    if (typeof found === 'string') return call.pageCalls.make({ action: found }, [payload])
    const results = found.map((handler) => act(handler, payload))
    const outcome = results.length > 1 ? Promise.all(results) : Promise.resolve(results[0])
    // It settles in the same tick as Vuex's, so that actions interleave alike.
    return call.outlast(outcome).then()
  }

  function act(handler: Handler, payload: unknown): unknown {
    const [fn, place] = resolve('actions', handler)
    const { namespace } = place
    // As in Vuex, an action keeps the state that it started on, even if a parent's mutation replaces it.
    const held = isBelowPicked(place) ? stateAt(place) : undefined
    const context = {
      dispatch: dispatch.bind(null, namespace),
      commit: commit.bind(null, namespace),
      getters: gettersIn(namespace),
      get state() {
        return held ?? stateAt(place)
      },
      rootGetters: rootGetters(),
      get rootState() {
        return rootState()
      },
      $task: call.$task,
    }
    return fn.call(store, context, payload)
  }

  const ofStore: Record<string, () => unknown> = {
    state: rootState,
    getters: rootGetters,
    commit: () => commit.bind(null, ''),
    dispatch: () => dispatch.bind(null, ''),
  }
  /** The `this` of actions and mutations. */
  const store: object = new Proxy(
    {},
    {
      get(plain, key: string) {
        if (Object.hasOwn(ofStore, key)) return hasRoot ? ofStore[key]() : raise(needsRoot(`this.${key}`))
        return members.includes(key) ? raise(mainThreadMember(key)) : Reflect.get(plain, key)
      },
      set: (_plain, key) => raise(notState(`this.${String(key)}`)),
      has: (plain, key: string) => Object.hasOwn(ofStore, key) || members.includes(key) || key in plain,
    },
  )

  return {
    act: (_name, [payload]) => act(details.start!, payload),
    read: (type) => (gettersIn('') as State)[type],
  }
}

const runtime: Runtime = (host) => storeRuntime(standIn)(withEveryModule(host))

export default runtime
