/** The inspector's tree. Each node comes with what the panel shows when it is selected. */
import { listPools, type PoolReport, type WorkerReport } from '../pool'
import type { Getter } from '../store'
import { describeComputation } from './computation'
import { count, inMs, preview } from './preview'
import {
  computations,
  hints,
  listGetters,
  MAX_LISTED,
  pending,
  recent,
  replicasIn,
  type Hint,
} from './registry'
import type { Outcome, Trace } from './trace'

interface Tag {
  label: string
  textColor: number
  backgroundColor: number
}

export interface Node {
  id: string
  label: string
  tags: Tag[]
  children?: Node[]
  /** Sections of named values. */
  details: Record<string, object>
}

const GREY = 0x5b6778
const BLUE = 0x2563c9
const GREEN = 0x15803d
const AMBER = 0xb45309
const RED = 0xc62839

const OUTCOME_COLOURS: Record<Outcome, number> = {
  done: GREEN,
  cancelled: GREY,
  conflict: AMBER,
  failed: RED,
}

export const QUEUE = 'queue'
export const idOf = (trace: Trace): string => `call:${trace.id}`

const tag = (label: string, backgroundColor = GREY): Tag => ({ label, backgroundColor, textColor: 0xffffff })

function workerNode({ id, mode, busy, dedicated, busyMs }: WorkerReport): Node {
  const replicas = replicasIn(id)
  const objects = replicas.reduce((sum, replica) => sum + replica.objects, 0)
  return {
    id: `worker:${id}`,
    label: `Worker ${id}`,
    tags: [
      busy ? tag('busy', BLUE) : tag('idle'),
      ...(dedicated ? [tag('dedicated')] : []),
      ...(objects ? [tag(count(objects, 'object'))] : []),
    ],
    details: { worker: { mode, busy, dedicated, 'time in calls': `${Math.round(busyMs)} ms`, replicas } },
  }
}

function poolNode({ isDefault, stats, workers }: PoolReport, index: number): Node {
  return {
    id: `pool:${index}`,
    label: isDefault ? 'Default pool' : `Pool ${index + 1}`,
    tags: stats.queued ? [tag(`${stats.queued} queued`, AMBER)] : [],
    children: workers.map(workerNode),
    details: { pool: stats },
  }
}

function callNode(trace: Trace): Node {
  const { name, outcome, phase, worker, progress, args, result, error, patches, getters, slowWatchers } =
    trace
  const call = {
    action: trace.isForGetters ? undefined : name,
    status: outcome ?? phase,
    worker,
    progress,
    arguments: args,
    result,
    error,
    patches,
    getters,
  }
  return {
    id: idOf(trace),
    label: name,
    tags: outcome
      ? [tag(outcome, OUTCOME_COLOURS[outcome]), tag(`${Math.round(trace.totalMs)} ms`)]
      : [tag(phase, phase === 'queueing' ? GREY : BLUE)],
    details: { call, time: trace.times, ...(slowWatchers && { 'slow watchers': slowWatchers }) },
  }
}

function listNode(id: string, label: string, traces: Trace[], filter: string): Node {
  const found = traces.filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase()))
  const children = found.slice(0, MAX_LISTED).map(callNode)
  const details = { calls: { count: traces.length, listed: children.length } }
  return { id, label, tags: [tag(count(traces.length, 'call'))], children, details }
}

const PHASE_TAGS: Record<Getter['phase'], [label: string, colour: number]> = {
  unread: ['not read', GREY],
  current: ['current', GREEN],
  pending: ['pending', BLUE],
  plain: ['on the page', AMBER],
}

function getterNode(getter: Getter, index: number): Node {
  const { store, name } = getter.source.describe()
  const { count = 0, last } = computations.get(getter) ?? {}
  const [status, colour] = PHASE_TAGS[getter.phase]
  return {
    id: `getter:${index}:${name}`,
    label: `${store}.${name}`,
    tags: [tag(status, colour), ...(last ? [tag(`${Math.round(last.ms)} ms`)] : [])],
    details: {
      getter: { status, computations: count, error: preview(getter.status.error) },
      ...(last && { 'last computation': describeComputation(last) }),
    },
  }
}

function hintNode({ name, title, ms, advice, line }: Hint): Node {
  const tags = [tag(title, AMBER), tag(`${Math.round(ms)} ms`)]
  return {
    id: `hint:${title}:${name}`,
    label: name,
    tags,
    details: { hint: { time: inMs(ms), add: line, advice } },
  }
}

/** A list that shows only while it has entries. */
function groupNodes(label: string, nodes: Node[], filter: string): Node[] {
  const children = nodes.filter((node) => node.label.toLowerCase().includes(filter.toLowerCase()))
  return children.length ? [{ id: label, label, tags: [], children, details: {} }] : []
}

/** The getters of a store that has ended are plain, with no error to say why. */
const isAlive = ({ phase, status }: Getter): boolean => phase !== 'plain' || !!status.error

/** @param filter Narrows the hints, getters and calls to those with this text in their name. */
export function listNodes(filter = ''): Node[] {
  return [
    ...groupNodes('Hints', [...hints.values()].map(hintNode), filter),
    ...listPools().map(poolNode),
    ...groupNodes('Getters', listGetters().filter(isAlive).map(getterNode), filter),
    listNode(QUEUE, 'Queued and running', [...pending.keys()], filter),
    listNode('recent', 'Recent', recent, filter),
  ]
}
