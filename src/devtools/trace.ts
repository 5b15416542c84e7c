import type { Patch } from 'immer'
import { firstPatches } from '../patches'
import type { Call, CallEvent } from '../store'
import { describeComputation, type Computation } from './computation'
import { inMs, preview } from './preview'

const MAX_PATCHES = 50

/** Watchers that take less than a frame need no explaining. */
const SLOW_WATCHERS_MS = 16

export type Phase = 'queueing' | 'syncing' | 'running' | 'committing'
export type Outcome = 'done' | 'failed' | 'cancelled' | 'conflict'

const PHASE_AFTER: Partial<Record<CallEvent['type'], Phase>> = {
  leased: 'syncing',
  started: 'running',
  ran: 'committing',
  retrying: 'queueing',
}

let lastId = 0

function outcomeOf(error: unknown): Outcome {
  const { name, code } = Object(error) as { name?: unknown; code?: unknown }
  return name === 'AbortError' ? 'cancelled' : code === 'CONFLICT' ? 'conflict' : 'failed'
}

/** What is known of one call. It holds only previews, so that it can outlive the call and its store. */
export class Trace {
  readonly id = ++lastId
  readonly name: string
  /** Whether it has no action, and only computes getters. */
  readonly isForGetters: boolean
  readonly ms: Record<Phase, number> = { queueing: 0, syncing: 0, running: 0, committing: 0 }
  phase: Phase = 'queueing'
  outcome: Outcome | undefined
  worker: number | undefined
  progress: number | undefined
  args: unknown
  result: unknown
  error: unknown
  /** Those of the last commit, if devtools were open for it. */
  patches: unknown[] | undefined
  /** Each getter that was computed for it, or along with it. */
  getters: Record<string, object> | undefined
  /** Whether its worker had no replica yet. */
  isCold = false
  /** The action's own time in the worker. */
  actionMs = 0
  /** The main thread's time for the call, less that of finding the patches. */
  mainMs = 0
  /** The part of `mainMs` that went into writing, watchers included. */
  writingMs = 0

  /** The part of `writingMs` that went into synchronous watchers and subscribers. */
  watchersMs = 0

  #isPinia: boolean
  #writtenAt = 0
  #since = performance.now()
  #writingSince = 0
  #patchingMs = 0
  #unread: Patch[] | undefined

  constructor({ member, args }: Call) {
    this.isForGetters = !args
    this.#isPinia = member.runtime.name === 'pinia'
    this.name = `${member.store}.${member.name}`
  }

  get totalMs(): number {
    return Object.values(this.ms).reduce((sum, ms) => sum + ms)
  }

  /** The times, as both panels show them. */
  get times(): Record<string, string> {
    const times = { ...this.ms, 'on the main thread': this.mainMs }
    return Object.fromEntries(Object.entries(times).map(([name, ms]) => [name, inMs(ms)]))
  }

  /** Why its commits were slow, if that was none of our doing. The panel cuts off long lines. */
  get slowWatchers(): object | undefined {
    if (this.watchersMs < SLOW_WATCHERS_MS) return undefined
    return {
      time: `${inMs(this.watchersMs)} of committing`,
      cause: this.#isPinia
        ? "Pinia's deep watcher for devtools, and any of yours"
        : "Vuex's strict mode, or watchers of yours",
      remedy: this.#isPinia ? 'Close devtools and reload' : 'Turn `strict` off',
    }
  }

  addGetter(name: string, computation: Computation): void {
    this.getters = { ...this.getters, [name]: describeComputation(computation) }
  }

  /** Follows the call's phases and their times. */
  advance(call: Call, event: CallEvent): void {
    const now = performance.now()
    this.ms[this.phase] += now - this.#since
    this.#since = now
    this.phase = PHASE_AFTER[event.type] ?? this.phase
    this.mainMs = Math.max(0, call.cost.ms - this.#patchingMs)
    if (event.type === 'leased') {
      this.worker = event.thread.id
      this.isCold ||= event.isCold
    } else if (event.type === 'progress') this.progress = event.value
    else if (event.type === 'ran') this.actionMs = event.ms
    else if (event.type === 'committing') [this.#writingSince, this.#writtenAt] = [now, Infinity]
    else if (event.type === 'written') this.#writtenAt = now
    else if (event.type === 'committed') {
      this.writingMs += now - this.#writingSince
      this.watchersMs += Math.max(0, now - this.#writtenAt)
    } else if (event.type === 'succeeded') this.outcome = 'done'
    else if (event.type === 'failed') this.outcome = outcomeOf(event.error)
  }

  /** Notes the data in an event. Patches are found only if `isWatched`. */
  note(event: CallEvent, isWatched: boolean): void {
    if (event.type === 'queued') this.args = this.isForGetters ? undefined : preview(event.args)
    else if (event.type === 'succeeded') [this.result, this.error] = [preview(event.value), undefined]
    else if (event.type === 'failed' || event.type === 'retrying') this.error = preview(event.error)
    else if (event.type === 'committing' && isWatched) {
      this.#unread = firstPatches(event.commit, MAX_PATCHES + 1)
      const spent = performance.now() - this.#since
      this.#patchingMs += spent
      this.#writingSince = this.#since += spent
    } else if (event.type === 'committed') {
      // Their values are objects of the store, which hold the new state only now.
      this.patches = this.#unread?.map(({ op, path, ...rest }, index) =>
        index === MAX_PATCHES
          ? `… only the first ${MAX_PATCHES} are shown`
          : { op, path: preview(path.join('/')), ...('value' in rest && { value: preview(rest.value) }) },
      )
      this.#unread = undefined
    }
  }
}
