import type { Call, CallEvent, Engine } from '../store'
import { api, connect } from './connection'
import { hintIfWasteful } from './hint'
import { refreshInspector } from './refresh'
import { addCall, addEngine } from './registry'
import { addToTimeline } from './timeline'
import { Trace } from './trace'

const traces = new WeakMap<Call, Trace>()

function follow(call: Call, event: CallEvent): void {
  const trace = traces.get(call) ?? new Trace(call)
  traces.set(call, trace)
  // A commit can end after a watcher has cancelled its call, which is on the recent list by then.
  const hadEnded = !!trace.outcome
  trace.advance(call, event)
  if (event.type === 'succeeded' && call.args && process.env.NODE_ENV !== 'test') hintIfWasteful(trace)
  if (!connect()) return
  // The clock of devtools stands at 0 while they are closed.
  trace.note(call, event, !!api?.now())
  if (!hadEnded) addCall(trace, call)
  if (!api) return
  addToTimeline(api, trace, event)
  refreshInspector(api)
}

function observe(call: Call, event: CallEvent): void {
  try {
    follow(call, event)
  } catch (error) {
    // Whatever goes wrong in here, the call must end as it would in production.
    console.error('[pinia-offload] Could not show a call in devtools:', error)
  }
}

/** Shows the calls of a store in Vue Devtools. Call it for each engine, in development only. */
export function inspect(engine: Engine): void {
  if (engine.observers.has(observe)) return
  engine.observers.add(observe)
  addEngine(engine)
  connect()
}
