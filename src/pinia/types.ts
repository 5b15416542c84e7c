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
  Store,
  StoreDefinition,
} from 'pinia'
import type { ComputedRef, UnwrapRef } from 'vue'
import type {
  OffloadGetterOptions,
  OffloadGetterStatus,
  OffloadOptions,
  OffloadStatus,
  OffloadTask,
} from '../store'

/** `any` and `never` fit every type, and are no promise. */
type IsPromise<Value> = [Value] extends [Promise<unknown>] ? ([Value] extends [string] ? false : true) : false

/** One that returns a promise already keeps its type parameters and overloads. */
type Awaitable<Action> = Action extends (...args: infer Args) => infer Result
  ? IsPromise<Result> extends true
    ? Action
    : (...args: Args) => Promise<Awaited<Result>>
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

/** Any name will do for a store that declares no state. */
type KeyOf<State> = [keyof State] extends [never] ? string : keyof State & string

type ValueOf<Getters, Name> = Name extends keyof _StoreWithGetters<Getters>
  ? _StoreWithGetters<Getters>[Name]
  : unknown

/** The `offload` option: which members run in a worker, and how. */
export type Offload<State, Getters, ActionName, GetterName, Named extends PropertyKey> = {
  [Name in Named]: Name extends ActionName | GetterName
    ? | true
      | (Name extends ActionName ? 'main' | OffloadOptions<KeyOf<State>> : never)
      | (Name extends GetterName ? OffloadGetterOptions<KeyOf<State>, ValueOf<Getters, Name>> : never)
    : { 'No such action or getter. The store has': ActionName | GetterName }
}

/** Has TypeScript infer `Given` from a value, and asks nothing of that value. */
type Infer<Given> = [Given] extends [never] ? Given : unknown

/** The names in `offload`, less those of page calls. */
type InWorker<Named, Given> = Exclude<
  Named,
  { [Name in keyof Given]: Given[Name] extends 'main' ? Name : never }[keyof Given]
>

/**
 * TypeScript first checks the options without the functions that use `this` or `state`, and then knows nothing of
 * the objects that hold them. It can still infer their keys.
 */
type WithKeys<Name extends PropertyKey> = { [Key in Name]?: unknown }

/** Nor does it know at first what a setup function returns, if that takes its helpers. */
type NamesOf<Setup, Members> = unknown extends Setup ? string : keyof Members

/** The options of an option store, but for `offload`. */
export type OffloadStoreOptions<
  Id extends string,
  S extends StateTree,
  G,
  A,
  Offloaded extends PropertyKey,
  GetterName extends PropertyKey,
> = Omit<DefineStoreOptions<Id, S, G, A>, 'id' | 'getters' | 'actions'> & {
  getters?: G &
    ThisType<
      UnwrapRef<S> &
        _StoreWithGetters<G> &
        PiniaCustomProperties &
        Pick<OffloadProperties<Offloaded, GetterName>, '$offload'>
    > &
    _GettersTree<S>
  actions?: A &
    ThisType<
      OffloadedActions<A, Offloaded> &
        UnwrapRef<S> &
        _StoreWithState<Id, S, G, A> &
        _StoreWithGetters<G> &
        PiniaCustomProperties &
        OffloadProperties<Offloaded, GetterName>
    >
}

/** `mapStores` builds a store's type anew from its state, getters and actions, so it is shown ours as getters. */
type AsGetters<Properties> = {
  [Name in keyof Properties]: (() => Properties[Name]) & ComputedRef<Properties[Name]>
}

/** Calls take the first signature, and Pinia's helpers the last. With both `$onAction`, a store fits either. */
type UseStore<Id extends string, S extends StateTree, G, A, Ours> = ((
  ...args: Parameters<StoreDefinition>
) => Store<Id, S, G, A> & Ours & Pick<_StoreWithState<Id, S, G & AsGetters<Ours>, A>, '$onAction'>) &
  StoreDefinition<Id, S, G & AsGetters<Ours>, A>

/** What `defineStore` returns: Pinia's `useStore`, for a store that has `$offload` and `$task`. */
export type OffloadStoreDefinition<
  Id extends string,
  S extends StateTree,
  G,
  A,
  Offloaded extends PropertyKey,
> = UseStore<
  Id,
  S,
  G,
  OffloadedActions<A, Offloaded>,
  OffloadProperties<Offloaded, Exclude<Offloaded, keyof A>>
>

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
    Named extends PropertyKey = never,
    const Given = unknown,
    ActionName extends PropertyKey = keyof A,
    GetterName extends PropertyKey = keyof G,
  >(
    id: Id,
    options: OffloadStoreOptions<Id, S, G, A, InWorker<Named, Given>, GetterName> & {
      getters?: WithKeys<GetterName>
      actions?: WithKeys<ActionName>
      offload?: Offload<NoInfer<S>, NoInfer<G>, ActionName, GetterName, Named> & Infer<Given>
    },
  ): OffloadStoreDefinition<Id, S, G, A, InWorker<Named, Given>>
  /* eslint-enable @typescript-eslint/no-empty-object-type */
  <Id extends string, Setup, Named extends PropertyKey = never, const Given = unknown>(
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
        NoInfer<_ExtractGettersFromSetupStore<Setup>>,
        NamesOf<Setup, _ExtractActionsFromSetupStore<Setup>>,
        NamesOf<Setup, _ExtractGettersFromSetupStore<Setup>>,
        Named
      > &
        Infer<Given>
    },
  ): OffloadStoreDefinition<
    Id,
    _ExtractStateFromSetupStore<Setup>,
    _ExtractGettersFromSetupStore<Setup>,
    _ExtractActionsFromSetupStore<Setup>,
    InWorker<Named, Given>
  >
}
