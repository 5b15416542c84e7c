/** Vuex's own types do not resolve under `moduleResolution: bundler`, so these describe it by shape. */
import type { OffloadGetterOptions, OffloadOptions, OffloadTask } from '../store'

/** How one Vuex action is offloaded. `true` in place of these options takes all defaults. */
export interface VuexOffloadOptions extends OffloadOptions {
  /**
   * Sends the whole store rather than the action's module, which adds `rootState`, `rootGetters`, and commits and
   * dispatches to other modules. `pick` then lists keys of the root state.
   * @default false
   */
  root?: boolean
}

/** How one Vuex getter is offloaded. `true` in place of these options takes all defaults. */
export interface VuexOffloadGetterOptions<Value = unknown> extends OffloadGetterOptions<string, Value> {
  /**
   * Sends the whole store rather than the getter's module.
   * @default whether the getter takes `rootState`
   */
  root?: boolean
}

/** `commit` or `dispatch`, in both of their styles. */
interface Send<Result> {
  (type: string, payload?: unknown, options?: { root?: boolean }): Result
  <Payload extends { type: string }>(payload: Payload, options?: { root?: boolean }): Result
}

type Getters = Record<string, unknown>

/** The context of an action: Vuex's own, plus `$task`. Annotate it to give `rootState` or `getters` a type. */
export interface OffloadContext<State, RootState = unknown, LocalGetters = Getters> {
  state: State
  getters: LocalGetters
  commit: Send<void>
  dispatch: Send<Promise<unknown>>
  rootState: RootState
  rootGetters: Getters
  /** The call's signal, progress and early commits. On the main thread it is present and does nothing. */
  $task: OffloadTask
}

/** Written as methods, whose parameters may be annotated more narrowly. */
interface Functions<State, Value = unknown> {
  getter(state: State, getters: unknown, rootState: unknown, rootGetters: unknown): Value
  mutation(this: StoreInAction, state: State, payload: unknown): unknown
  plugin(store: StoreInPlugin<State>): unknown
}

/** The signature types an action that has no annotations. One that has may name any context, Vuex's among them. */
type Action<State> =
  ((this: StoreInAction, context: OffloadContext<State>, payload: unknown) => unknown) | CallableFunction

/** The part of the store that an offloaded action has as `this`. */
type StoreInAction = Pick<OffloadContext<unknown>, 'state' | 'getters' | 'commit' | 'dispatch'>

/** A store from Vuex's `createStore`. */
export interface VuexStore extends StoreInAction {
  hasModule(path: string): boolean
}

type Subscriber<State> = (event: { type: string; payload: unknown }, state: State) => unknown

/** The store that a plugin without annotations is given. */
interface StoreInPlugin<State> extends VuexStore {
  state: State
  replaceState(state: State): void
  subscribe(subscriber: Subscriber<State>, options?: { prepend?: boolean }): () => void
  subscribeAction(
    subscriber: Subscriber<State> | { [Moment in 'before' | 'after' | 'error']?: Subscriber<State> },
    options?: { prepend?: boolean },
  ): () => void
  watch<Value>(
    read: (state: State, getters: Getters) => Value,
    onChange: (value: Value, old: Value) => void,
    options?: object,
  ): () => void
}

/** The options of a store or of a module, plus `offload`. */
export interface OffloadModule<
  State,
  ActionName extends string = string,
  Children = Record<string, unknown>,
  GetterName extends string = never,
  Values = unknown,
> {
  namespaced?: boolean
  state?: State | (() => State)
  getters?: Record<string, Functions<NoInfer<State>>['getter']> & { [Name in GetterName]?: unknown } & {
    [Name in keyof Values]: Functions<NoInfer<State>, Values[Name]>['getter']
  }
  mutations?: Record<string, Functions<NoInfer<State>>['mutation']>
  actions?: Record<ActionName, Action<NoInfer<State>> | { root?: boolean; handler: Action<NoInfer<State>> }>
  modules?: { [Name in keyof Children]: OffloadModule<Children[Name]> }
  /** Which of `actions` and `getters` run in a worker, and how. */
  offload?: {
    [Name in NoInfer<ActionName | GetterName>]?:
      | boolean
      | (Name extends ActionName ? 'main' | VuexOffloadOptions : never)
      | (Name extends GetterName
          ? VuexOffloadGetterOptions<Name extends keyof Values ? NoInfer<Values[Name]> : unknown>
          : string extends Name
            ? VuexOffloadGetterOptions
            : never)
  }
  plugins?: Functions<NoInfer<State>>['plugin'][]
  strict?: boolean
  devtools?: boolean
}

/** What `withOffload` returns: for `createStore`, `registerModule`, `hotUpdate` or a parent's `modules`. */
export interface OffloadedModule<State> {
  state?: State | (() => State)
  modules?: Record<string, object>
}
