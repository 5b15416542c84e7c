/** What the inspector lists. It holds no store, and no call that has ended. */
import type { Call, Engine, Getter } from '../store'
import type { Computation } from './computation'
import type { Trace } from './trace'

export const MAX_LISTED = 50

/** The calls that are queued or running, oldest first. */
export const pending = new Map<Trace, Call>()
/** The calls that have ended, newest first. */
export const recent: Trace[] = []

export interface Hint {
  /** The action or getter that it is about. */
  name: string
  title: string
  ms: number
  advice: string
  /** The code to add. */
  line?: string
}

export const computations = new WeakMap<Getter, { count: number; last: Computation }>()
export const hints = new Map<string, Hint>()

const engines = new Set<WeakRef<Engine>>()
let collected: FinalizationRegistry<WeakRef<Engine>> | undefined

export function addEngine(engine: Engine): void {
  const held = new WeakRef(engine)
  engines.add(held)
  ;(collected ??= new FinalizationRegistry((gone) => engines.delete(gone))).register(engine, held)
}

export function addCall(trace: Trace, call: Call): void {
  if (!trace.outcome) return void pending.set(trace, call)
  pending.delete(trace)
  // Each key press has getters computed, and they have a list of their own.
  if (trace.isForGetters && trace.outcome === 'done') return
  if (recent.unshift(trace) > MAX_LISTED) recent.pop()
}

export function listGetters(): Getter[] {
  return [...engines].flatMap((held) => [...(held.deref()?.getters.all.values() ?? [])])
}

/** The replicas in one worker: whose state each is, and how many objects it has. */
export function replicasIn(worker: number): { store: string; objects: number }[] {
  return [...engines]
    .flatMap((held) => [...(held.deref()?.replicas.all ?? [])])
    .filter(({ thread }) => thread.id === worker)
    .map(({ modules, objects }) => ({ store: modules[0].key, objects }))
}
