import { markRaw, shallowRef, toRaw } from 'vue'
import { inspect, watchHandlers } from '../devtools'
import { unknownName } from '../errors/store'
import { notDispatched } from '../errors/vuex'
import type { AnyFunction } from '../protocol/messages'
import {
  lazily,
  Engine,
  type Member,
  type OffloadGetterStatus,
  type OffloadStatus,
  type StoreRuntime,
} from '../store'
import { listGetters, type GetterEntry } from './getters'
import type { VuexDetails } from '../protocol/vuex'
import { commitAs, handlerOf, keyOf, listModules, typeOf } from './internals'
import type { Context, Handler, Installed, Store } from './internals'
import { markOf, scopeOf, type Scope, type Worker } from './scope'
import { accessTo } from './state'
import type { VuexOffloadOptions } from './types'
import { originalOf, wrappers } from './wrappers'

export const runtime: StoreRuntime = {
  name: 'vuex',
  load: /* @__PURE__ */ lazily(() => import('./worker-source')),
}

type Status = OffloadStatus & OffloadGetterStatus

const isWithin = (path: string[], top: string[]): boolean => top.every((key, depth) => path[depth] === key)

/** One offloaded action of one installed module. */
interface Entry {
  /** Stays the same across a hot update. */
  id: string
  module: Installed
  /** Its key in the module's `actions`. */
  key: string
  type: string
  /** What the engine knows it by: the type, and the module too if another has that type. */
  name: string
  wrapper: Handler
  options: VuexOffloadOptions
}

/** Offloads the actions and getters of one Vuex store, and keeps up with its modules. */
export class Offloader {
  readonly engine = new Engine()

  #installed: Installed[] = []
  #byPath = new Map<string, Installed>()
  #entries = shallowRef<Entry[]>([])
  #getters = new Map<string, GetterEntry>()
  /** The types of the actions that are page calls. */
  #onPage: string[] = []
  #seen: Partial<Pick<Store, 'getters' | '_mutations'>> = {}
  #scopes = new Map<string, { top: string[]; scope: Scope; of: Installed[] }>()
  /** The bundler plugin's workers. A scope's name has the index of its own. */
  #workers: Worker[] = []
  #statuses = new Map<string, Status>()

  constructor(readonly store: Store) {
    if (process.env.NODE_ENV !== 'production') inspect(this.engine)
  }

  /** Runs an offloaded action. A context has no module path, so the module is told by what the context holds. */
  async call(wrapper: Handler, context: Context, payload: unknown): Promise<unknown> {
    this.refresh()
    const entry = this.#entries.value.find(
      ({ module: { node }, wrapper: each }) =>
        each === wrapper && node.context.commit === context.commit && node.context.state === context.state,
    )
    if (!entry) throw notDispatched()
    return this.engine.call(this.#describeAction(entry, payload), [payload])
  }

  /** The body of an offloaded getter's computed. Its module is told by the state and the getters that it was given. */
  read(wrapper: AnyFunction, state: unknown, getters: object, plain: () => unknown): unknown {
    this.refresh()
    const entry = [...this.#getters.values()].find(
      ({ module: { node }, wrapper: each }) =>
        each === wrapper && node.context.getters === getters && node.context.state === state,
    )
    return entry ? this.engine.getters.use(entry.type, entry.source).read(entry.source) : plain()
  }

  /** Each offloaded action and getter. */
  members(): Member[] {
    this.refresh()
    const getters = Array.from(this.#getters.values(), ({ source }) => source.describe())
    return [...this.#entries.value.map((entry) => this.#describeAction(entry)), ...getters]
  }

  /** The status of a type, which covers each module that has an action of it, and its getter. */
  status(type: string): Status {
    this.refresh()
    const actions = (): OffloadStatus[] =>
      this.#entries.value.filter((entry) => entry.type === type).map(({ name }) => this.engine.status(name))
    const getter = (): OffloadGetterStatus | undefined => this.engine.getters.all.get(type)?.status
    const all = (): (OffloadStatus | OffloadGetterStatus)[] => [...actions(), getter() ?? []].flat()
    if (!this.#statuses.has(type)) {
      const types = new Set([...this.#entries.value.map((entry) => entry.type), ...this.#getters.keys()])
      if (!types.has(type))
        throw unknownName('offloadStatus: the store', 'offloaded action or getter', type, [...types])
      const status: Status = {
        get pending() {
          return all().some(({ pending }) => pending)
        },
        get progress() {
          return actions().reduce((mean, { progress }, _index, { length }) => mean + progress / length, 0)
        },
        get error() {
          return all().find(({ error }) => error !== undefined)?.error
        },
        cancel: () => actions().forEach((each) => each.cancel()),
        settled: async () => getter()?.settled(),
      }
      this.#statuses.set(type, markRaw(status))
    }
    return this.#statuses.get(type)!
  }

  /** Takes in a change to the store's modules: cancels the calls of those that left, and frees their replicas. */
  refresh(): void {
    const { getters, _mutations, _modules } = this.store
    if (getters === this.#seen.getters) return
    // Handlers of one type run in the order of their installation, which `registerModule` only adds to.
    const kept = _mutations === this.#seen._mutations ? this.#installed : []
    const nodes = new Set(kept.map(({ node }) => node))
    this.#installed = [...kept, ...listModules(_modules.root).filter(({ node }) => !nodes.has(node))]
    this.#byPath = new Map(this.#installed.map((module) => [JSON.stringify(module.path), module]))
    this.#seen = { getters, _mutations }

    const before = this.#entries.value
    this.#getters = listGetters(this.store, this.engine, this.#installed, this.#getters, (entry, options) =>
      this.#describe(
        entry.module,
        this.#widen(entry.top, entry.module, options),
        entry.type,
        entry.type,
        options,
      ),
    )
    this.#onPage = this.#installed.flatMap(({ node, namespace }) =>
      Object.entries(node._rawModule.actions ?? {}).flatMap(([key, action]) =>
        wrappers.get(handlerOf(action))?.isOnPage ? typeOf(action, key, namespace) : [],
      ),
    )
    this.#entries.value = this.#listEntries(before)
    if (process.env.NODE_ENV !== 'production')
      watchHandlers(this.store._actions, this.#entries.value, this.#onPage)
    for (const { module, name } of before) if (!this.#find(module.path)) this.engine.status(name).cancel()
    for (const [name, { top, scope }] of this.#scopes) {
      if (this.#find(top)) continue
      this.#scopes.delete(name)
      for (const replica of this.engine.replicas.all) if (replica.modules === scope.modules) replica.close()
    }
  }

  #find(path: string[]): Installed | undefined {
    return this.#byPath.get(JSON.stringify(path))
  }

  #listEntries(before: Entry[]): Entry[] {
    const names = new Map(before.map(({ id, name }) => [id, name]))
    const taken = new Set(names.values())
    return this.#installed.flatMap((module) =>
      Object.entries(module.node._rawModule.actions ?? {}).flatMap(([key, action]) => {
        const wrapper = handlerOf(action)
        const options = wrappers.get(wrapper)?.options
        if (!options) return []
        const type = typeOf(action, key, module.namespace)
        const id = JSON.stringify([module.path, key, type])
        const name = names.get(id) ?? (taken.has(type) ? `${type} (${keyOf(module.path)})` : type)
        taken.add(name)
        return { id, module, key, type, name, wrapper, options }
      }),
    )
  }

  /** A scope as it is now, unless its module has left the store. */
  #scope(name: string, top: string[], worker: Worker): Scope | undefined {
    const known = this.#scopes.get(name)
    if (known?.of === this.#installed) return known.scope
    const module = this.#find(top)
    if (!module) return undefined
    const scope = scopeOf(this.#installed, module, worker, known?.scope)
    this.#scopes.set(name, { top, scope, of: this.#installed })
    return scope
  }

  /** A member shares the replica of a getter that reads more of the store, so that their results land together. */
  #widen(top: string[], module: Installed, { pick }: VuexOffloadOptions): string[] {
    const tops = [...this.#getters.values()]
      .filter(
        (getter) =>
          !pick && !getter.source.options.pick && markOf(getter.module)?.worker === markOf(module)?.worker,
      )
      .map((getter) => getter.top)
    return tops.reduce((widest, each) => (isWithin(widest, each) ? each : widest), top)
  }

  #describeAction({ module, key, type, name, wrapper, options }: Entry, payload?: unknown): Member {
    const top = this.#widen(options.root ? [] : module.path, module, options)
    const member = this.#describe(module, top, name, type, options, key, payload)
    return Object.assign(member, { action: originalOf(wrapper) })
  }

  /**
   * @param top The path of the module whose state goes to the worker.
   * @param key That of an action in its module.
   */
  #describe(
    module: Installed,
    top: string[],
    name: string,
    type: string,
    options: VuexOffloadOptions,
    key?: string,
    payload?: unknown,
  ): Member {
    const { store } = this
    const onPage = this.#onPage
    const worker = markOf(module)?.worker
    if (!this.#workers.includes(worker)) this.#workers.push(worker)
    const scopeName = JSON.stringify([this.#workers.indexOf(worker), ...top])
    // Looked up on each use, since modules can come and go while the call is queued.
    let last: Scope
    const scope = (): Scope => (last = this.#scope(scopeName, top, worker) ?? last)
    scope()
    const { base, ...access } = accessTo(store, top, options)
    return {
      ...access,
      store: 'vuex',
      name,
      runtime,
      get modules() {
        return scope().modules
      },
      scope: scopeName,
      onPage,
      uses: () => markOf(module)?.uses?.call(store, key ?? type.slice(module.namespace.length)),
      callOnPage: (action, [argument]) => store.dispatch(action, argument),
      details(): VuexDetails {
        const { inside, handlers } = scope()
        const places = inside.map(({ path, namespace }) => ({
          key: keyOf(path),
          namespace,
          path: [...base, ...path.slice(top.length)],
        }))
        const members: string[] = []
        for (const member in toRaw(store)) members.push(member)
        const start = inside.findIndex(({ node }) => node === module.node)
        return {
          places,
          handlers,
          start: key === undefined ? undefined : [start, key],
          hasRoot: !top.length,
          members,
          onPage,
        }
      },
      transact: (write) => commitAs(store, type, payload, write),
    }
  }
}
