import type { ServedStore } from '../../protocol/bundled'
import { notPicked } from '../../errors/store'
import { transferOf, type Part } from '../../replica/wire'
import type { Commit, Resume, StoreEvent } from '../../protocol/store'
import type { OffloadTask } from '../../store/types'
import type { Task } from '../types'
import type { Drafts } from './drafts'
import type { Faults } from './faults'
import type { DraftTools } from './immer'
import { throttle } from './progress'
import type { Replica } from './replica'

type State = Record<string, unknown>

/** Runs a call's action on a stand-in for its store. There is one for Pinia and one for Vuex. */
export type StandIn<Details> = (
  session: Session,
  call: { name: string; args: unknown[]; modules: ServedStore[]; details: Details },
) => unknown

export function transferOfCommit({ parts, dropped, released }: Commit): ArrayBuffer[] {
  return [...parts.flatMap(transferOf), dropped.buffer, released.buffer]
}

/** One running action: its view of the state, its `$task`, and its commits. */
export class Session {
  readonly $task: OffloadTask

  #isOver = false
  #leftoverRoot: State | undefined
  /** The promises that the call must outlast: sibling actions that nobody awaits. */
  #tracked = new Set<Promise<unknown>>()
  #checkpoint: Promise<void> | undefined
  #drafts: Drafts | undefined
  #progress = throttle((value) => this.#emit({ type: 'progress', value }))

  /**
   * @param guard Runs a step that would leave the replica beyond repair if it threw.
   * @param draftTools Present for `draft: true`.
   */
  constructor(
    readonly replica: Replica,
    readonly faults: Faults,
    readonly unpicked: readonly string[],
    readonly task: Task,
    readonly guard: <Result>(step: () => Result) => Result,
    readonly draftTools?: DraftTools,
  ) {
    this.$task = {
      get signal() {
        return task.signal
      },
      progress: (value) => (this.#isOver ? undefined : this.#progress.report(Number(value))),
      commit: () => this.#commit(),
    }
  }

  /** The state. Code that outlives the call gets a copy that nothing reads. */
  get root(): State {
    return this.#isOver ? (this.#leftoverRoot ??= this.replica.copyOfRoot()) : this.replica.root
  }

  /** The state as an action sees it, where touching a key outside `pick` is an error. */
  get state(): State {
    if (!this.unpicked.length) return this.root
    const traps = [
      'get',
      'set',
      'has',
      'deleteProperty',
      'defineProperty',
      'getOwnPropertyDescriptor',
      'ownKeys',
    ] as const
    const guarded = traps.map((trap) => [
      trap,
      (root: State, key = this.unpicked[0], value: unknown) => {
        if (this.unpicked.includes(key)) this.faults.raise(notPicked(key))
        if (trap === 'get') return key === '__v_raw' ? root : root[key]
        return (Reflect[trap] as (...args: unknown[]) => unknown)(root, key, value)
      },
    ])
    return new Proxy(this.root, Object.fromEntries(guarded))
  }

  /** Makes the call wait for a sibling action, which belongs to the same transaction even if it is not awaited. */
  track(result: unknown): unknown {
    if (!(result instanceof Promise)) return result
    this.replica.isExposed = true
    this.#tracked.add(result)
    // The caller gets a promise of its own, so a failure that it ignores is still reported as unhandled.
    return result.finally(() => this.#tracked.delete(result))
  }

  async run(action: () => unknown): Promise<Commit> {
    let result: unknown
    const start = performance.now()
    try {
      this.#openDrafts()
      result = action()
      if (result instanceof Promise) this.replica.isExposed = true
      result = await result
      while (this.#tracked.size) await Promise.allSettled(this.#tracked)
    } finally {
      this.#progress.flush()
      this.#isOver = true
      // The threads take turns with the replica, so the call cannot end while it is the main thread's turn.
      await this.#checkpoint?.catch(() => {})
    }
    return { ms: performance.now() - start, ...this.#collect({ result }) }
  }

  #openDrafts(): void {
    if (this.draftTools && !this.#isOver) this.#drafts = this.replica.draft(this.draftTools)
  }

  #emit(event: StoreEvent, transfer?: Transferable[]): void {
    this.task.emit(event, transfer)
  }

  #collect(ending?: { result: unknown }): Commit {
    if (this.faults.first) throw this.faults.first
    this.task.signal.throwIfAborted()
    const result = this.#drafts ? this.#drafts.finish(ending?.result) : ending?.result
    this.#drafts = undefined
    const sendAhead = (part: Part): void => this.#emit({ type: 'part', part }, transferOf(part))
    return this.guard(() => this.replica.collect(sendAhead, ending && { result }))
  }

  async #commit(): Promise<void> {
    while (this.#checkpoint) await this.#checkpoint
    if (this.#isOver) return
    this.#progress.flush()
    const commit = this.#collect()
    await (this.#checkpoint = this.#exchange(commit))
    this.task.signal.throwIfAborted()
  }

  async #exchange(commit: Commit): Promise<void> {
    const { parts } = await new Promise<Resume>((resolve) => {
      this.task.onInput = resolve
      this.#emit({ type: 'checkpoint', commit }, transferOfCommit(commit))
    })
    this.#checkpoint = undefined
    this.replica.inbox.push(...parts)
    if (!this.guard(() => this.replica.resume())) this.#emit({ type: 'declined' })
    this.#openDrafts()
  }
}
