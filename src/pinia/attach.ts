import type { Pinia, StoreGeneric } from 'pinia'
import { effectScope, markRaw, onScopeDispose, toRaw, type EffectScope } from 'vue'
import { inspect } from '../devtools'
import type { Uses } from '../protocol/bundled'
import {
  Engine,
  idleTask,
  type Module,
  type Offloaded,
  type OffloadGetterStatus,
  type OffloadStatus,
  type StoreRuntime,
} from '../store'

/** The call of `defineStore` that a store's code comes from. */
export interface Origin {
  version: number
  runtime: StoreRuntime
}

/** One version of a store's code. A hot update brings another. */
export interface Definition extends Origin {
  offloaded: Offloaded
  modules: [Module]
  /** What the bundler plugin has listed for each member. */
  uses?(member: string): Uses | undefined
  /** The `state` of an option store. */
  state?(): object
}

/** What we keep for each store. */
export interface Attachment {
  engine: Engine
  statuses: Record<string, OffloadStatus | OffloadGetterStatus>
  definition?: Definition
}

// Keyed by the raw store, because with devtools on `this` is a new proxy for each call.
const attachments = new WeakMap<object, Attachment>()

export function attachmentOf(store: object): Attachment | undefined {
  return attachments.get(toRaw(store))
}

/** Gives a store its engine, `$offload` and `$task`, unless it has them. */
export function attach(store: StoreGeneric): Attachment {
  const raw = toRaw(store)
  const known = attachments.get(raw)
  if (known) return known

  const attachment: Attachment = { engine: new Engine(), statuses: markRaw({}) }
  attachments.set(raw, attachment)
  if (process.env.NODE_ENV !== 'production') inspect(attachment.engine)
  Object.defineProperties(raw, {
    $offload: { value: attachment.statuses, configurable: true },
    $task: { value: markRaw(idleTask()), configurable: true },
  })

  // `disposePinia` stops Pinia's scope without calling `$dispose`, and the store's own scope is out of reach.
  const scope = (raw._p as Pinia & { _e: EffectScope })._e.run(() => effectScope())
  scope?.run(() => onScopeDispose(() => attachment.engine.dispose()))
  const { $dispose } = raw
  raw.$dispose = () => {
    scope?.stop()
    $dispose()
  }
  return attachment
}
