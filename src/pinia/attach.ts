import type { Pinia, StoreGeneric } from 'pinia'
import { effectScope, isRef, markRaw, onScopeDispose, reactive, toRaw, type EffectScope } from 'vue'
import { inspect } from '../devtools'
import { Engine, idleTask, type Action, type Module, type OffloadOptions, type OffloadStatus } from '../store'
import type { PiniaDetails } from '../protocol/store'
import source from '../worker/pinia/index.ts?embed'

/** One version of a store's code. A hot update brings another. */
export interface Definition {
  offloaded: Map<string, OffloadOptions>
  modules: [Module]
}

/** What we keep for each store. */
export interface Attachment {
  engine: Engine
  statuses: Record<string, OffloadStatus>
  definition?: Definition
}

const runtime = { name: 'pinia', source }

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

/** Notes which code the store now has. */
export function define(attachment: Attachment, definition: Definition): void {
  attachment.definition = definition
  for (const name of definition.offloaded.keys()) attachment.statuses[name] = attachment.engine.status(name)
}

/** @param store The `this` of the call. Devtools group a `$patch` under its action only if it is made on that. */
export function describeAction(
  store: StoreGeneric,
  name: string,
  { offloaded, modules }: Definition,
): Action {
  const raw = toRaw(store) as Record<string, unknown>
  // A setup store holds each `reactive()` twice: in its state, and as a property. Actions use the property.
  const isHeldTwice = (key: string): boolean => Object.hasOwn(raw, key) && !isRef(raw[key])
  return {
    store: store.$id,
    name,
    options: offloaded.get(name)!,
    runtime,
    modules,
    scope: '',
    state: () => store.$state,
    read: (key, held) =>
      isHeldTwice(key) && !isRef(held) && typeof raw[key] !== 'function' ? raw[key] : held,
    wrote(key, value) {
      if (isHeldTwice(key)) reactive(raw)[key] = value
    },
    details: (): PiniaDetails => ({
      id: store.$id,
      members: Object.getOwnPropertyNames(raw),
      offloaded: [...offloaded.keys()],
    }),
    transact: (write) => store.$patch(write),
  }
}
