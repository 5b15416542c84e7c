import type { Call, CallEvent, Engine } from '../store'
import { checkGuards } from './checks/guards'
import { checkStoreNames } from './checks/store-names'
import { checkAwaited } from './checks/unawaited'
import { api, connect } from './connection'
import { followGetters, noteComputed } from './getters'
import { hintIfWasteful } from './hint'
import { refreshInspector } from './refresh'
import { addCall, addEngine } from './registry'
import { addToTimeline } from './timeline'
import { Trace } from './trace'

export { unwatched, watchHandlers, watchMembers } from './plain-members'

const inspected = new WeakSet<Engine>()
const traces = new WeakMap<Call, Trace>()

function follow(engine: Engine, call: Call, event: CallEvent): void {
  const trace = traces.get(call) ?? new Trace(call)
  traces.set(call, trace)
  // A commit can end after a watcher has cancelled its call, which is on the recent list by then.
  const hadEnded = !!trace.outcome
  trace.advance(call, event)
  if (event.type === 'succeeded' && call.args && process.env.NODE_ENV !== 'test') hintIfWasteful(trace)
  if (!connect()) return
  // The clock of devtools stands at 0 while they are closed.
  trace.note(event, !!api?.now())
  if (event.type === 'computed') trace.addGetter(event.getter, noteComputed(engine, event, trace.worker))
  if (!hadEnded) addCall(trace, call)
  if (!api) return
  addToTimeline(api, trace, event)
  refreshInspector(api)
}

function observe(engine: Engine, call: Call, event: CallEvent): void {
  try {
    checkAwaited(call, event)
    checkGuards(engine, call, event)
    checkStoreNames(call, event)
    follow(engine, call, event)
  } catch (error) {
    // Whatever goes wrong in here, the call must end as it would in production.
    console.error('[pinia-offload] Could not show a call in devtools:', error)
  }
}

/** Checks the calls of a store, and shows them in Vue Devtools. Call it for each engine, in development only. */
export function inspect(engine: Engine): void {
  if (inspected.has(engine)) return
  inspected.add(engine)
  engine.observers.add((call, event) => observe(engine, call, event))
  followGetters(engine)
  addEngine(engine)
  connect()
}
