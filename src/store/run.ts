import { timeoutError } from '../errors/pool'
import { onAbort, startTimer, type Lease, type Timer } from '../pool'
import type { Commit, Resume, StoreCall, StoreEvent } from '../protocol/store'
import type { Sender } from '../replica/sender'
import { transferOf } from '../replica/wire'
import type { Call } from './call'
import type { Replica } from './sync/replica'

interface Arrival {
  commit: Commit
  isLast: boolean
}

/** One run of a call in its worker, as the page hears of it: a commit at each checkpoint, and one at the end. */
export class Run {
  /** Resolves when it has been told to stop. */
  readonly stopped: Promise<unknown>

  #failure: { error: unknown } | undefined
  #controller = new AbortController()
  #unwatch: () => void
  #timer: Timer | undefined
  /** `running`: it is the worker's turn. `asked`: also, and it has been asked for a checkpoint. */
  #state: 'unstarted' | 'running' | 'asked' | 'at a checkpoint' | 'over' = 'unstarted'
  #waiter!: { resolve(arrival: Arrival): void; reject(error: unknown): void }
  /** The worker can die while it is the page's turn. */
  #death: { error: unknown } | undefined
  #onPart: ((value: unknown) => void) | undefined
  #next!: Promise<Arrival>
  /** What the last checkpoint sent to the worker, which may yet decline it. */
  #offered: Sender | undefined

  constructor(
    readonly call: Call,
    readonly lease: Lease,
    readonly replica: Replica,
  ) {
    this.stopped = new Promise((resolve) => onAbort(this.signal, () => resolve(undefined)))
    this.#unwatch = onAbort(call.signal, () => this.#controller.abort(call.signal.reason))
  }

  /** Aborts when the call is cancelled, or this run has failed. */
  get signal(): AbortSignal {
    return this.#controller.signal
  }

  /** Whether the commit that `nextCommit` gave was the last. */
  get isOver(): boolean {
    return this.#state === 'over'
  }

  /** Its first failure on the page's side, or the worker's. */
  get failure(): { error: unknown } | undefined {
    return this.#failure
  }

  /** Runs a step. One that fails stops the run, but the page must go on answering the worker until that has ended. */
  async unlessFailed<Result>(step: () => Result): Promise<Awaited<Result> | undefined> {
    try {
      return this.#failure ? undefined : await step()
    } catch (error) {
      this.#failure ??= { error }
      this.#controller.abort(error)
    }
  }

  /** It takes the last parts only now, since those of a call that never starts must go with the next. */
  start(given: Omit<StoreCall, 'parts'>): void {
    const request = { ...given, parts: this.replica.takeParts() }
    const { signal } = this
    const onEvent = (event: StoreEvent): void => this.#hear(event)
    const transfer = request.parts.flatMap(transferOf)
    this.#listen()
    this.lease.call<Commit>(this.replica.runtime, 'call', request, { transfer, signal, onEvent }).then(
      (commit) => {
        this.#waiter.resolve({ commit, isLast: true })
      },
      (error) => {
        this.#death = { error }
        this.#waiter.reject(error)
      },
    )
  }

  /** Whether parts have come ahead of the next commit. It waits for those, or for the commit. */
  async hasParts(): Promise<boolean> {
    if (!this.replica.inbox.length)
      await new Promise((resolve) => this.#next.then((this.#onPart = resolve), resolve))
    return this.replica.inbox.length > 0
  }

  async nextCommit(): Promise<Commit> {
    const { call } = this
    const { commit, isLast } = await this.#next
    if (isLast) this.#state = 'over'
    if (commit.pageCalls.length && call.member.options.transaction === undefined) call.keepWrites()
    if (commit.end || !call.args) {
      clearTimeout(this.#timer)
      call.tell({ type: 'ran', ms: commit.end?.ms ?? 0 })
    }
    return commit
  }

  /** Answers a checkpoint. */
  resume(resume: Omit<Resume, 'replica'>, sender?: Sender): void {
    this.#offered = sender
    this.#listen()
    this.replica.notify('resume', { ...resume, replica: this.replica.id } satisfies Resume, resume.parts)
  }

  /** Asks for a checkpoint, because the page has news. */
  wake(): void {
    if (this.#state !== 'running') return
    this.#state = 'asked'
    this.replica.notify('wake', this.replica.id)
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#unwatch()
  }

  #listen(): void {
    this.#state = 'running'
    this.#next = new Promise((resolve, reject) => (this.#waiter = { resolve, reject }))
    if (this.#death) this.#waiter.reject(this.#death.error)
  }

  #hear(event: StoreEvent): void {
    const { call, replica } = this
    const { timeout } = call.member.options
    if (event.type === 'part') {
      replica.inbox.push(event.part)
      this.#onPart?.(undefined)
    } else if (event.type === 'lost') replica.close()
    else if (event.type === 'progress') call.report(event.value)
    else if (event.type === 'checkpoint') {
      this.#state = 'at a checkpoint'
      this.#waiter.resolve({ commit: event.commit, isLast: false })
    } else if (event.type === 'declined') {
      for (const { id, from } of this.#offered!.changed.reverse()) replica.mirror.agree(id, from)
      replica.mirror.watchAll()
    } else {
      call.tell(event)
      if (timeout !== undefined) this.#timer = startTimer(() => call.cancel(timeoutError(timeout)), timeout)
    }
  }
}
