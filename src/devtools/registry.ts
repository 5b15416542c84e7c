/** What the inspector lists. It holds no store, and no call that has ended. */
import type { Call, Engine } from '../store'
import type { Trace } from './trace'

export const MAX_LISTED = 50

/** The calls that are queued or running, oldest first. */
export const pending = new Map<Trace, Call>()
/** The calls that have ended, newest first. */
export const recent: Trace[] = []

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
  if (recent.unshift(trace) > MAX_LISTED) recent.pop()
}

/** The replicas in one worker: whose state each is, and how many objects it has. */
export function replicasIn(worker: number): { store: string; objects: number }[] {
  return [...engines]
    .flatMap((held) => [...(held.deref()?.replicas.all ?? [])])
    .filter(({ thread }) => thread.id === worker)
    .map(({ modules, objects }) => ({ store: modules[0].key, objects }))
}
