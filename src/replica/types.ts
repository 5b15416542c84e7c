/** What an object holds, as a flat list. The objects in it are raw: never Vue proxies. */
export type Values = unknown[]

/** Stands in `Values` for a hole in an array. */
export const HOLE = Symbol('hole')

export const EXTENSIBLE = 0
export const NOT_EXTENSIBLE = 1
export const SEALED = 2
export const FROZEN = 3

export type KindName =
  | 'record'
  | 'array'
  | 'map'
  | 'set'
  | 'date'
  | 'regexp'
  | 'error'
  | 'ref'
  | 'customRef'
  | 'fieldRef'
  | 'buffer'
  | 'view'
  | 'constant'
  | 'symbol'
  | 'opaque'

/**
 * A `ref` is a plain box. A `fieldRef` stands for a field of a reactive object, as `toRef` makes. A `customRef` runs
 * code of its own, which stays on the page.
 */
export type RefKind = Extract<KindName, 'ref' | 'customRef' | 'fieldRef'>

/** A prototype other than the built-in one, under a name that both threads know it by. */
export interface ClassInfo {
  readonly name: string
  /** What instances inherit from it, so that a worker without the class can refuse those names. */
  readonly members: readonly string[]
}

/** All that objects of one shape have in common. Layouts are interned, so `===` compares them. */
export interface Layout {
  readonly kind: KindName
  readonly type: ClassInfo | undefined
  /** From `EXTENSIBLE` to `FROZEN`. */
  readonly lock: number
  /** Marked with `markRaw`. */
  readonly raw: boolean
  /** Vue proxies the objects inside it and unwraps its refs: it is not frozen, raw or under a `shallowRef`. */
  readonly deep: boolean
  /** For an ordinary record: its keys, with one value each in `Values`. */
  readonly keys: readonly string[] | undefined
  /** `Values` ends with a list of own fields; see fields.ts. */
  readonly tail: boolean
  /** How many new objects have had it on this thread. Only an interned layout counts. */
  uses?: number
}

/** One object at one moment. */
export interface Contents {
  readonly layout: Layout
  readonly values: Values
}

/** Values that two lists have in common, and where they start in each. */
export interface Stretch {
  before: number
  after: number
  length: number
}

/** An object that both threads already knew, and that changed. */
export interface Change {
  readonly target: object
  readonly from: Contents
  readonly to: Contents
  /** Long stretches that are known to stay, in order. Writing a collection skips them. */
  readonly kept?: readonly Stretch[]
}

/** What differs between the main thread and a worker. */
export interface Realm {
  /** True for an object that must stay on its thread, whatever it looks like. */
  isOpaque(value: object): boolean
  /** The class that a prototype of the user's stands for. */
  classOf(prototype: object | null, kind: KindName): ClassInfo | undefined
  /** The reverse. `builtIn` is the prototype that the instance would have without a class. */
  prototypeOf(type: ClassInfo, builtIn: object): object | null
  /** The value that stands for an accessor property. */
  fromAccessor(descriptor: PropertyDescriptor): unknown
  /** The reverse; undefined for a value that makes an ordinary property. */
  toAccessor(value: unknown, deep: boolean): PropertyDescriptor | undefined
  kindOfRef(ref: object): RefKind
  /** The object, the key and the default value of a `fieldRef`. */
  fieldOfRef(ref: object): Values
  createRef(kind: RefKind, shallow: boolean): { value: unknown }
  /** What the other thread needs to make a placeholder, or to find a class that it has too. */
  describeOpaque?(value: object): unknown
  createPlaceholder?(description: never): object
  /** Hears of each new or changed object that is about to be sent, and throws if it cannot go. */
  onSend(target: object, now: Contents, before?: Contents): void
}

/** Gives a raw value the form in which one container stores it. */
export type Hold = (value: unknown) => unknown

/** How writes reach whoever observes the objects. */
export interface Writer {
  /** The object to add and remove entries through. */
  view<Target extends object>(target: Target): Target
  /** Reports a property that was overwritten on the raw object. */
  touched(target: object, key: PropertyKey): void
  holder(target: object, layout: Layout): Hold
  /** A new list outside the state that holds these reactive records, where there is a quicker way than `holder`. */
  listOf?(rows: Values): Values | undefined
}

/** Decides between the two threads during a three-way merge. */
export interface Referee {
  /** Both wrote `step` of the object ('' for all of it). True if the worker wins. Throws if neither may. */
  workerWins(step: string): boolean
  /** Objects that must stay where the main thread has them. */
  readonly pinned: ReadonlySet<unknown>
}

/** How one kind of value is read, rebuilt and written, apart from its own fields. */
export interface Kind<Target = never> {
  /** It never changes, so it is never compared. */
  readonly fixed?: boolean
  /** `Values` holds data of the kind's own, which is sent as it is. */
  readonly binary?: boolean
  /** `create` needs the object that is its first value, so it waits until that exists. */
  readonly late?: boolean
  /** What `create` needs besides the layout. It must survive structured cloning. */
  seed?(target: Target, realm: Realm): unknown
  create(seed: never, contents: Contents, realm: Realm): unknown
  read?(target: Target, previous?: Values, realm?: Realm): Values
  /** The own keys to mirror as fields. */
  fieldKeys?(target: Target): PropertyKey[]
  /** A quick test that allocates little. True means unchanged; false means "read it and compare". */
  same?(target: Target, values: Values, layout: Layout): boolean
  /** The same test for a long one, pausing now and then. */
  sameInSteps?(target: Target, values: Values, layout: Layout): Generator<void, boolean>
  write?(target: Target, from: Values, to: Values, writer: Writer, hold: Hold, kept?: Change['kept']): void
  /** How a path names the value at `index`, such as `[3]`. */
  step?(values: Values, index: number): string
}
