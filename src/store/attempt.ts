import { nextTick } from 'vue'
import { timeoutError } from '../errors/pool'
import { onAbort, startTimer, type Lease, type Timer } from '../pool'
import { reconcile } from '../replica/reconcile'
import type { Sender } from '../replica/sender'
import { transferOf } from '../replica/wire'
import { plainWriter, write } from '../replica/writer'
import type { Commit, Resume, StoreCall, StoreEvent } from '../protocol/store'
import type { Call } from './call'
import { codeFor, immerFor } from './code'
import { commit } from './commit'
import type { Link } from './link'
import { clearRoot, refreshRoot } from './root'
import { inSlices, nextTask } from './slices'
import { holdOutside } from './vue-writer'

/** With more changes than this, writing them gets a task of its own rather than the tail of a slice. */
const MANY_CHANGES = 1000

/** One run of an action in a worker: sync, run, commit. A call makes several if it retries. */
export class Attempt {
  /** Aborts when the attempt has failed, so that nothing more of it is written. */
  #controller = new AbortController()
  #timer: Timer | undefined
  #checkpoint: Promise<void> | undefined
  /** What the last checkpoint sent to the worker, which may yet decline it. */
  #offered: Sender | undefined

  /** @param onFailure Called as soon as the outcome is known, while the worker may still be busy. */
  constructor(
    readonly call: Call,
    readonly lease: Lease,
    readonly link: Link,
    readonly onFailure: (error: unknown) => void,
  ) {}

  /** Resolves when the worker is free again. The outcome goes to the call, or to `onFailure`. */
  async run(): Promise<void> {
    const { call } = this
    const unwatch = onAbort(call.signal, () => this.#fail(call.signal.reason))
    try {
      const ending = await this.#execute()
      if (ending) await this.#land(ending, true)
    } catch (error) {
      this.#fail(error)
    }
    clearTimeout(this.#timer)
    await this.#checkpoint
    unwatch()
  }

  #fail(error: unknown): void {
    if (this.#controller.signal.aborted) return
    this.#controller.abort()
    this.onFailure(error)
  }

  async #execute(): Promise<Commit | undefined> {
    const { lease, link } = this
    const { action, args, realm } = this.call
    const { signal } = this.#controller
    realm.signals.add(signal)
    link.announce(action)
    const immer = action.options.draft ? await immerFor(lease.thread) : undefined
    // A transfer goes on even if the call is cancelled: the next call would only have to repeat it.
    await inSlices(
      link.send(action, true, args && (() => args.resolve(link.mirror, signal, [...link.unpicked.values()]))),
      this.call.cost,
    )
    if (signal.aborted) return undefined

    const request: StoreCall = {
      replica: link.id,
      modules: codeFor(lease.thread, action),
      action: args && {
        name: action.name,
        unpicked: [...link.unpicked.keys()],
        immer,
        details: action.details(),
      },
      parts: link.takeParts(),
    }
    const transfer = request.parts.flatMap(transferOf)
    const onEvent = (event: StoreEvent): void => this.#hear(event)
    const ending = await lease.call<Commit | undefined>(action.runtime, 'call', request, {
      transfer,
      signal,
      onEvent,
    })
    clearTimeout(this.#timer)
    this.call.tell({ type: 'ran', ms: ending?.ms ?? 0 })
    await this.#checkpoint
    if (!ending) this.call.succeed(undefined)
    return ending
  }

  #hear(event: StoreEvent): void {
    const { call, link } = this
    const { timeout } = call.action.options
    if (event.type === 'part') link.inbox.push(event.part)
    else if (event.type === 'lost') link.close()
    else if (event.type === 'progress') call.report(event.value)
    else if (event.type === 'checkpoint') this.#checkpoint = this.#answer(event.commit)
    else if (event.type === 'declined') {
      for (const { id, from } of this.#offered!.changed.reverse()) link.mirror.agree(id, from)
      link.mirror.watchAll()
    } else {
      call.tell(event)
      if (timeout !== undefined) this.#timer = startTimer(() => call.cancel(timeoutError(timeout)), timeout)
    }
  }

  /** Lands a `$task.commit()`, and answers with the main thread's own edits. */
  async #answer(checkpoint: Commit): Promise<void> {
    const { link } = this
    let parts: Resume['parts'] = []
    try {
      await this.#land(checkpoint, false)
      if (!this.#controller.signal.aborted) {
        this.#offered = await inSlices(link.send(this.call.action, false), this.call.cost)
        parts = link.takeParts()
      }
    } catch (error) {
      this.#fail(error)
    }
    this.lease.send({ parts } satisfies Resume, parts.flatMap(transferOf))
  }

  /** Takes in a commit. Even one that is not written must be decoded, to keep the mirror in step. */
  async #land({ parts, dropped, released, stirred }: Commit, isLast: boolean): Promise<void> {
    const { call, link } = this
    const { action } = call
    const { mirror } = link
    link.inbox.push(...parts)
    const received = await inSlices(link.receive(), call.cost)
    const { changes, edits, loose } = received
    if (changes.length + edits.size + dropped.length > MANY_CHANGES) await nextTask()

    let result: { value: unknown } | undefined
    const start = performance.now()
    try {
      if (!this.#controller.signal.aborted) {
        const { conflict } = action.options
        refreshRoot(link.root, action)
        const writes = reconcile(
          received,
          dropped,
          conflict === 'worker' || conflict === 'main' ? conflict : undefined,
        )
        // From here the outcome is fixed, whatever a watcher does.
        call.isCancellable = !isLast
        const isCopy = (target: object): boolean => call.args!.copies.has(target)
        if (!call.hasWritten && writes.every(({ target }) => isCopy(target)) && edits.every(isCopy)) {
          for (const change of writes) write(change, plainWriter, mirror.realm)
          edits.write(plainWriter)
        } else if (writes.length || edits.size) {
          call.hasWritten = true
          commit(writes, edits, stirred, link, call)
          clearRoot(link.root)
        }
        if (isLast)
          result = { value: loose![0] === mirror.state ? action.state() : holdOutside(mirror)(loose![0]) }
      }
    } catch (error) {
      this.#fail(error)
    }
    call.cost.ms += performance.now() - start
    if (released.length > MANY_CHANGES) await nextTask()
    await inSlices(mirror.release(released), call.cost)
    // Pinia's subscribers are deaf until the flush after a `$patch`, and would miss what the caller writes next.
    await nextTick().catch(() => {})
    if (result) call.succeed(result.value)
  }
}
