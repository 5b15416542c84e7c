/** Follows each offloaded getter's reads, and its computations on the page, which are no part of any call. */
import type { CallEvent, Engine, Getter } from '../store'
import { listenToGetterReads, noteGetterRead } from './checks/accesses'
import { checkGetterRead } from './checks/pending-reads'
import type { Computation } from './computation'
import { api, connect } from './connection'
import { timed } from './plain-members'
import { preview } from './preview'
import { refreshInspector } from './refresh'
import { computations } from './registry'
import { addComputationToTimeline } from './timeline'

const followed = new WeakSet<Getter>()

function note(getter: Getter, computation: Computation): void {
  const { count = 0, last } = computations.get(getter) ?? {}
  const value = computation.isUnchanged ? last?.value : computation.value
  computations.set(getter, { count: count + 1, last: { ...computation, value, isUnchanged: false } })
}

/** Notes a worker's result, and returns it as the panels show it. */
export function noteComputed(
  { getters }: Engine,
  event: CallEvent & { type: 'computed' },
  worker?: number,
): Computation {
  const { ms, isUnchanged } = event
  const computation = { ms, worker, isUnchanged, value: preview(event.value), error: preview(event.error) }
  const getter = getters.all.get(event.getter)
  if (getter) note(getter, computation)
  return computation
}

function showOnPage(getter: Getter, ms: number): void {
  if (!connect()) return
  const { result, status, source } = getter
  const computation = { ms, value: preview(result?.value), error: result ? undefined : preview(status.error) }
  note(getter, computation)
  if (!api) return
  const { store, name } = source.describe()
  addComputationToTimeline(api, `${store}.${name}`, computation)
  refreshInspector(api)
}

function follow(getter: Getter): Getter {
  if (followed.has(getter)) return getter
  followed.add(getter)
  listenToGetterReads(checkGetterRead)
  const { read, computeHere } = getter
  getter.read = (...args) => {
    try {
      return read.apply(getter, args)
    } finally {
      noteGetterRead([getter])
    }
  }
  getter.computeHere = () =>
    timed(
      () => computeHere.call(getter),
      // Later, since the getter's computed would track what showing it reads.
      (ms) => (queueMicrotask(() => showOnPage(getter, ms)), true),
    )
  return getter
}

/** Wraps from outside, so that a production build has no trace of it. */
export function followGetters({ getters }: Engine): void {
  const { use } = getters
  getters.use = (...args) => follow(use.apply(getters, args))
}
