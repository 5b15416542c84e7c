import type { CallEvent } from '../store'
import { describeComputation, type Computation } from './computation'
import type { Api } from './api'
import { inMs } from './preview'
import type { Hint } from './registry'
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
  const { args, worker, progress, patches, result, error, outcome, slowWatchers } = trace
  if (type === 'queued') return [type, trace.isForGetters ? {} : { arguments: args }]
  if (type === 'started') return [type, { worker }]
  if (type === 'committed')
    return [type, { worker, patches, ...(slowWatchers && { 'slow watchers': slowWatchers }) }]
  if (type === 'computed') return [`computed ${event.getter}`, trace.getters![event.getter]]
  if (type === 'retrying') return ['conflict, retrying', { worker, error }]
  if (outcome && trace.isForGetters)
    return [outcome, { ...(outcome !== 'done' && { error }), worker, time: trace.times }]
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

/** For a computation on the page, which belongs to no call. */
export function addComputationToTimeline(api: Api, title: string, computation: Computation): void {
  const data = { ...describeComputation(computation) }
  api.addTimelineEvent({
    layerId: LAYER,
    event: { time: api.now(), title, subtitle: 'computed on the page', data },
  })
}

export function addHintToTimeline(api: Api, { name, title, ms, advice }: Hint): void {
  const data = { advice, time: inMs(ms) }
  api.addTimelineEvent({
    layerId: LAYER,
    event: { time: api.now(), title: name, subtitle: title, logType: 'warning', data },
  })
}
