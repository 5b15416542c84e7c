import type { CallEvent } from '../store'
import type { Api } from './connection'
import type { Trace } from './trace'

const LAYER = 'pinia-offload:calls'

/** The least time between two progress events of a call. */
const PROGRESS_GAP_MS = 250

const lastProgress = new WeakMap<Trace, number>()

export function addLayer(api: Api): void {
  api.addTimelineLayer({ id: LAYER, label: 'Offloaded calls', color: 0x4ade9b })
}

/** The name and the data under which an event shows, if it does. */
function describe(trace: Trace, event: CallEvent): [step: string, data: object] | undefined {
  const { type } = event
  const { args, worker, progress, patches, result, error, outcome } = trace
  if (type === 'queued') return [type, { arguments: args }]
  if (type === 'started') return [type, { worker }]
  if (type === 'committed') return [type, { worker, patches }]
  if (type === 'computed') return [`computed ${event.getter}`, { worker, ...trace.getters?.[event.getter] }]
  if (type === 'retrying') return ['conflict, retrying', { worker, error }]
  if (outcome)
    return [
      outcome,
      { arguments: args, ...(outcome === 'done' ? { result } : { error }), worker, time: trace.times },
    ]
  if (type !== 'progress' || performance.now() - (lastProgress.get(trace) ?? -Infinity) < PROGRESS_GAP_MS)
    return undefined
  lastProgress.set(trace, performance.now())
  return [type, { progress }]
}

/** Adds a step of a call to the call's group. */
export function addToTimeline(api: Api, trace: Trace, event: CallEvent): void {
  const [step, data] = describe(trace, event) ?? []
  if (!step) return
  const isFault = trace.outcome === 'failed' || trace.outcome === 'conflict'
  api.addTimelineEvent({
    layerId: LAYER,
    event: {
      time: api.now(),
      groupId: trace.id,
      title: trace.name,
      subtitle: step,
      logType: isFault ? 'error' : event.type === 'retrying' ? 'warning' : 'default',
      data: { ...data },
    },
  })
}
