import { markRaw, shallowRef, toRaw } from 'vue'
import { inspect } from '../devtools'
import { unknownName } from '../errors/store'
import { notDispatched } from '../errors/vuex'
import { Engine, type Action, type OffloadStatus } from '../store'
import source from '../worker/vuex/index.ts?embed'
import type { VuexDetails } from '../protocol/vuex'
import { commitAs, handlerOf, keyOf, listModules, typeOf } from './internals'
import type { Context, Handler, Installed, Store } from './internals'
import { markOf, scopeOf, type Scope, type Worker } from './scope'
import { accessTo } from './state'
import type { VuexOffloadOptions } from './types'
import { wrappers } from './wrappers'

const runtime = { name: 'vuex', source }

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

/** Offloads the actions of one Vuex store, and keeps up with its modules. */
export class Offloader {
  readonly engine = new Engine()

  #installed: Installed[] = []
  #byPath = new Map<string, Installed>()
  #entries = shallowRef<Entry[]>([])
  #seen: Partial<Pick<Store, 'getters' | '_mutations'>> = {}
  #scopes = new Map<string, { top: string[]; scope: Scope; of: Installed[] }>()
  /** The bundler plugin's workers. A scope's name has the index of its own. */
  #workers: Worker[] = []
  #statuses = new Map<string, OffloadStatus>()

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
    return this.engine.call(this.#describe(entry, payload), [payload])
  }

  warmUp(): Promise<void> {
    this.refresh()
    return this.engine.warmUp(this.#entries.value.map((entry) => this.#describe(entry)))
  }

  /** The status of a type, which covers each module that has it. */
  status(type: string): OffloadStatus {
    this.refresh()
    const all = (): OffloadStatus[] =>
      this.#entries.value.filter((entry) => entry.type === type).map(({ name }) => this.engine.status(name))
    if (!this.#statuses.has(type)) {
      const types = new Set(this.#entries.value.map((entry) => entry.type))
      if (!types.has(type))
        throw unknownName('offloadStatus: the store', 'offloaded action', type, [...types])
      const status: OffloadStatus = {
        get pending() {
          return all().some(({ pending }) => pending)
        },
        get progress() {
          return all().reduce((mean, { progress }, _index, { length }) => mean + progress / length, 0)
        },
        get error() {
          return all().find(({ error }) => error !== undefined)?.error
        },
        cancel: () => all().forEach((each) => each.cancel()),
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
    this.#entries.value = this.#listEntries(before)
    for (const { module, name } of before) if (!this.#find(module.path)) this.engine.status(name).cancel()
    for (const [name, { top, scope }] of this.#scopes) {
      if (this.#find(top)) continue
      this.#scopes.delete(name)
      for (const link of this.engine.links.all.values()) if (link.modules === scope.modules) link.close()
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

  #describe({ module, key, type, name, options }: Entry, payload?: unknown): Action {
    const { store } = this
    const top = options.root ? [] : module.path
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
        return { places, handlers, start: [start, key], hasRoot: !top.length, members }
      },
      transact: (write) => commitAs(store, type, payload, write),
    }
  }
}
