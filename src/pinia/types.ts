import type {
  _ExtractActionsFromSetupStore,
  _ExtractGettersFromSetupStore,
  _ExtractStateFromSetupStore,
  _GettersTree,
  _StoreWithGetters,
  _StoreWithState,
  DefineSetupStoreOptions,
  DefineStoreOptions,
  PiniaCustomProperties,
  StateTree,
  StoreDefinition,
} from 'pinia'
import type { UnwrapRef } from 'vue'
import type {
  OffloadGetterOptions,
  OffloadGetterStatus,
  OffloadOptions,
  OffloadStatus,
  OffloadTask,
} from '../store'

type Awaitable<Action> = Action extends (...args: infer Args) => infer Result
  ? (...args: Args) => Promise<Awaited<Result>>
  : Action

/** A store's actions, where those named by `Offloaded` return a promise. */
export type OffloadedActions<Actions, Offloaded> = {
  [Name in keyof Actions]: Name extends Offloaded ? Awaitable<Actions[Name]> : Actions[Name]
}

/** What `defineStore` adds to a store. */
export interface OffloadProperties<Offloaded extends PropertyKey, Getters extends PropertyKey = never> {
  /** The reactive status of each offloaded action and getter. */
  readonly $offload: {
    readonly [Name in Offloaded]: Name extends Getters ? OffloadGetterStatus : OffloadStatus
  }
  /** For use inside an action: its signal, progress and early commits. */
  readonly $task: OffloadTask
}

/** TypeScript first checks the options without the functions that use `this`, and then knows of no keys. */
type KeyOf<Members> = [keyof Members] extends [never] ? string : keyof Members & string

/** The `offload` option: which members run in a worker, and how. */
export type Offload<State, Actions, Getters, Offloaded extends PropertyKey> = {
  [Name in Offloaded]: Name extends KeyOf<Actions>
    ? true | 'main' | OffloadOptions<KeyOf<State>>
    : Name extends keyof Getters
      ? true | OffloadGetterOptions<KeyOf<State>>
      : never
}

/** The options of an option store. */
export type OffloadStoreOptions<
  Id extends string,
  S extends StateTree,
  G,
  A,
  Offloaded extends PropertyKey,
> = Omit<DefineStoreOptions<Id, S, G, A>, 'id' | 'actions'> & {
  actions?: A &
    ThisType<
      OffloadedActions<A, Offloaded> &
        UnwrapRef<S> &
        _StoreWithState<Id, S, G, A> &
        _StoreWithGetters<G> &
        PiniaCustomProperties &
        OffloadProperties<Offloaded, keyof G>
    >
  offload?: Offload<NoInfer<S>, NoInfer<A>, NoInfer<G>, Offloaded>
}

/** What `defineStore` returns: Pinia's `useStore`, for a store that has `$offload` and `$task`. */
export type OffloadStoreDefinition<
  Id extends string,
  S extends StateTree,
  G,
  A,
  Offloaded extends PropertyKey,
> = ((
  ...args: Parameters<StoreDefinition>
) => ReturnType<StoreDefinition<Id, S, G, OffloadedActions<A, Offloaded>>> &
  OffloadProperties<Offloaded, keyof G>) &
  StoreDefinition<Id, S, G, OffloadedActions<A, Offloaded>>

/** What a setup function is given. */
export interface SetupHelpers {
  /** Pinia's helper, which makes a call from inside the store visible to `$onAction`. */
  action<Fn extends (...args: never[]) => unknown>(fn: Fn, name?: string): Fn
  /** For use inside an offloaded action: its signal, progress and early commits. It needs the bundler plugin. */
  readonly $task: OffloadTask
}

/** The type of {@link defineStore}. */
export interface DefineStore {
  /* eslint-disable @typescript-eslint/no-empty-object-type -- Pinia's own defaults */
  <
    Id extends string,
    S extends StateTree = {},
    G extends _GettersTree<S> = {},
    A = {},
    Offloaded extends PropertyKey = never,
  >(
    id: Id,
    options: OffloadStoreOptions<Id, S, G, A, Offloaded>,
  ): OffloadStoreDefinition<Id, S, G, A, Offloaded>
  /* eslint-enable @typescript-eslint/no-empty-object-type */
  <Id extends string, Setup, Offloaded extends PropertyKey = never>(
    id: Id,
    setup: (helpers: SetupHelpers) => Setup,
    options?: DefineSetupStoreOptions<
      Id,
      _ExtractStateFromSetupStore<Setup>,
      _ExtractGettersFromSetupStore<Setup>,
      _ExtractActionsFromSetupStore<Setup>
    > & {
      offload?: Offload<
        NoInfer<_ExtractStateFromSetupStore<Setup>>,
        NoInfer<_ExtractActionsFromSetupStore<Setup>>,
        NoInfer<_ExtractGettersFromSetupStore<Setup>>,
        Offloaded
      >
    },
  ): OffloadStoreDefinition<
    Id,
    _ExtractStateFromSetupStore<Setup>,
    _ExtractGettersFromSetupStore<Setup>,
    _ExtractActionsFromSetupStore<Setup>,
    Offloaded
  >
}
