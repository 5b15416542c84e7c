import { timeoutError } from '../errors/pool'
import { onAbort, startTimer, type Lease, type Timer } from '../pool'
import type { Commit, Resume, StoreCall, StoreEvent } from '../protocol/store'
import type { Sender } from '../replica/sender'
import { transferOf } from '../replica/wire'
import type { Call } from './call'
import type { Replica } from './sync/replica'

/** One run of a call in its worker, as the page hears of it: a commit at each checkpoint, and one at the end. */
export class Run {
  /** Resolves when it has been told to stop. */
  readonly stopped: Promise<unknown>

  #controller = new AbortController()
  #unwatch: () => void
  #timer: Timer | undefined
  /** `running`: it is the worker's turn. `asked`: also, and it has been asked for a checkpoint. */
  #state: 'unstarted' | 'running' | 'asked' | 'at a checkpoint' | 'ended' = 'unstarted'
  #waiter!: { resolve(commit: Commit): void; reject(error: unknown): void }
  /** The worker can die while it is the page's turn. */
  #death: { error: unknown } | undefined
  #next!: Promise<Commit>
  /** What the last checkpoint sent to the worker, which may yet decline it. */
  #offered: Sender | undefined

  constructor(
    readonly call: Call,
    readonly lease: Lease,
    readonly replica: Replica,
  ) {
    this.stopped = new Promise((resolve) => onAbort(this.signal, () => resolve(undefined)))
    this.#unwatch = onAbort(call.signal, () => this.stop(call.signal.reason))
  }

  /** Aborts when the call is cancelled, or this run has failed. */
  get signal(): AbortSignal {
    return this.#controller.signal
  }

  /** Whether the commit that `nextCommit` gave was the last. */
  get hasEnded(): boolean {
    return this.#state === 'ended'
  }

  start(request: StoreCall): void {
    const { signal } = this
    const onEvent = (event: StoreEvent): void => this.#hear(event)
    const transfer = request.parts.flatMap(transferOf)
    this.#listen()
    this.lease.call<Commit>(this.replica.runtime, 'call', request, { transfer, signal, onEvent }).then(
      (commit) => {
        this.#state = 'ended'
        this.#waiter.resolve(commit)
      },
      (error) => {
        this.#death = { error }
        this.#waiter.reject(error)
      },
    )
  }

  nextCommit(): Promise<Commit> {
    return this.#next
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

  stop(reason: unknown): void {
    this.#controller.abort(reason)
  }

  /** The action has returned, so its time is no longer limited. */
  stopTimer(): void {
    clearTimeout(this.#timer)
  }

  close(): void {
    this.stopTimer()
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
    if (event.type === 'part') replica.inbox.push(event.part)
    else if (event.type === 'lost') replica.close()
    else if (event.type === 'progress') call.report(event.value)
    else if (event.type === 'checkpoint') {
      this.#state = 'at a checkpoint'
      this.#waiter.resolve(event.commit)
    } else if (event.type === 'declined') {
      for (const { id, from } of this.#offered!.changed.reverse()) replica.mirror.agree(id, from)
      replica.mirror.watchAll()
    } else {
      call.tell(event)
      if (timeout !== undefined) this.#timer = startTimer(() => call.cancel(timeoutError(timeout)), timeout)
    }
  }
}
