import { customRef, effect, effectScope, shallowReactive, stop, toRef, triggerRef, type Ref } from 'vue'

/**
 * Runs `write` as one batch, so that a synchronous watcher runs once, at the end, and never sees half of it. Vue does
 * not export its batching, but it holds a batch open while a reactive array converts the arguments of `splice`.
 */
export function batch(write: () => void): void {
  let failure: { error: unknown } | undefined
  const start = {
    valueOf() {
      // A throw from here would leave Vue's batch open for good.
      try {
        write()
      } catch (error) {
        failure = { error }
      }
      return 0
    },
  }
  shallowReactive([]).splice(start as unknown as number, 0)
  if (failure) throw failure.error
}

/** Wakes the readers of a ref. Before Vue 3.5.7, `triggerRef` throws for one that has none. */
export function wakeRef(ref: object): void {
  if ((ref as { dep?: unknown }).dep) triggerRef(ref as Ref)
}

/** A ref to a field finds that field's readers by these. */
export interface FieldRef {
  /** Whoever wakes readers through ours reports the write too. */
  isOurs?: boolean
  _object?: object
  _raw?: object
  _key: PropertyKey
}

let pointer: FieldRef | false | undefined

/** A ref that can be pointed at any field, unless this Vue's refs work differently. */
function makePointer(): FieldRef | false {
  const [made, sample] = [toRef({ other: 0 }, 'other') as unknown as FieldRef, { field: 0 }]
  const tracker = track(
    () => shallowReactive(sample).field,
    () => {},
  )
  Object.assign(made, { isOurs: true, _object: sample, _raw: sample, _key: 'field' })
  const findsReaders = !!(made as { dep?: unknown }).dep
  tracker.stop()
  return findsReaders && made
}

/** Wakes the readers of one field of a raw object. One ref serves for all, since a commit can have a million. */
export function wakeField(target: object, key: PropertyKey): void {
  pointer ??= makePointer()
  if (!pointer) return wakeRef(toRef(target as Record<PropertyKey, unknown>, key))
  pointer._object = pointer._raw = target
  pointer._key = key
  wakeRef(pointer)
  pointer._object = pointer._raw = undefined
}

/**
 * Makes a function that gives the render, watcher or computed that Vue is tracking, where this Vue tells: 3.6 does not.
 * That one gains a dependency that never changes.
 */
export function makeReaderProbe(): () => unknown {
  let track!: () => { sub?: unknown } | void
  customRef((given) => ((track = given), { get() {}, set() {} }))
  return () => track()?.sub
}

/** An effect that belongs to no component and no store. */
export interface Tracker {
  /** Reads again, and tracks what is read this time. */
  run(): void
  stop(): void
}

/** Runs `read` now, and calls `onChange` right after a write to anything that it has read. `read` must not throw. */
export function track(read: () => void, onChange: () => void): Tracker {
  let isStopped = false
  // Vue 3.6 still calls the scheduler of an effect that was stopped in the same batch.
  const run = effectScope(true).run(() => effect(read, { scheduler: () => isStopped || onChange() }))!
  return { run, stop: () => ((isStopped = true), stop(run)) }
}
