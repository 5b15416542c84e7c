import { toWire } from '../../errors/wire'
import type { ServedStore } from '../../protocol/bundled'
import type { Commit, GetterRequest, Resume, StoreCall, StoreEvent } from '../../protocol/store'
import type { OffloadTask } from '../../protocol/task'
import { sameData } from '../../replica/same'
import { atOnce } from '../../replica/steps'
import type { Values } from '../../replica/types'
import { transferOf, type Part } from '../../replica/wire'
import type { Host, Task } from '../types'
import { Checkpoints } from './checkpoints'
import { CommitEncoder, transferOfCommit } from './commit'
import { Drafts } from './drafts'
import type { Faults } from './faults'
import type { Entry } from './getter-cache'
import { gettersAfterAction, gettersAlone } from './getters'
import { Guesses } from './guesses'
import type { DraftTools } from './immer'
import { PageCalls } from './page-calls'
import { throttle } from './progress'
import { nextTask } from './promises'
import { raw } from './proxies'
import type { Replica } from './replica'
import { State } from './state'
import { View } from './view'

/** What runs a call's members in the place of their store. There is one for Pinia and one for Vuex. */
export type StandIn<Details> = (
  call: Call,
  modules: ServedStore[],
  details: Details,
) => { act(name: string, args: Values): unknown; read(getter: string): unknown }

/** How the action has ended. */
type Ending = { value: unknown; hasFailed: boolean; ms: number }

export interface CallOptions {
  host: Host
  task: Task
  request: StoreCall
  /** The lists of the transfer. */
  lists: Values[]
  /** Runs a step that would leave the replica beyond repair if it threw. */
  guard<Result>(step: () => Result): Result
  /** Present for `draft: true`. */
  draftTools?: DraftTools
}

/** One call in a worker: it runs the action, if there is one, and commits what that and the getters have made. */
export class Call {
  readonly state: State
  readonly faults: Faults
  readonly guesses: Guesses
  readonly pageCalls: PageCalls
  readonly checkpoints: Checkpoints
  readonly $task: OffloadTask
  /** Parts of the page's next answer that came ahead of it. */
  readonly inbox: Part[] = []

  #members!: ReturnType<StandIn<never>>
  /** What was read as the members were made. Any getter may have closed over that. */
  #setUp!: Entry
  #getters: GetterRequest[]
  #drafts: Drafts | undefined
  #progress = throttle((value) => this.#emit({ type: 'progress', value }))
  /** The promises that the call must outlast: sibling actions that nobody awaits. */
  #tracked: Promise<unknown>[] = []
  #lastChecks: (() => void)[] = []
  /** The action's ending, until a commit has taken it to the page. */
  #ending: Ending | undefined
  /** Results of page calls that wait for the page's edits to be applied. */
  #heldBack: (() => void)[] = []
  /** Whether the page takes the action to be waiting for it. */
  #isSaidToWait = false
  #isOver = false
  #breakOff!: (error: unknown) => void
  #brokenOff = new Promise<never>((_resolve, reject) => (this.#breakOff = reject))

  constructor(
    readonly replica: Replica,
    readonly options: CallOptions,
  ) {
    const { host, task, request, draftTools } = options
    const { action } = request
    const isReactive = !draftTools && !!action && (action.isReactive || replica.needsProxies(action.name))
    const view = new View(replica.mirror, isReactive ? 'reactive' : 'raw')
    const wake = (): void => void (this.#isTransaction || this.checkpoints.whenWaiting())
    this.faults = replica.realm.faults
    this.state = new State(replica, request.unpicked, action?.name ?? '', view, wake)
    this.guesses = new Guesses(replica, host.mode, () =>
      this.#isOver ? this.state.lookForLateWrites() : wake(),
    )
    this.pageCalls = new PageCalls(
      replica,
      () => this.checkpoints.whenWaiting(),
      (name) => this.state.reportIfLate(`called "${name}"`),
    )
    this.checkpoints = new Checkpoints({
      isDue: () => this.#isDue(),
      isPolled: () => !this.#isTransaction && !this.#drafts,
      send: () => this.#sendCheckpoint(),
      receive: (resume) => this.#resume(resume),
      fail: this.#breakOff,
    })
    this.#getters = request.getters
    this.#brokenOff.catch((error) => this.pageCalls.stop(error))
    this.$task = {
      get signal() {
        return task.signal
      },
      progress: (value) => (this.#isOver ? undefined : this.#progress.report(Number(value))),
      commit: () => this.checkpoints.now().then(() => void (this.#isOver || task.signal.throwIfAborted())),
    }
  }

  get #isTransaction(): boolean {
    return this.options.request.action?.transaction ?? !this.pageCalls.wereMade
  }

  /** Makes the call wait for work that belongs to its transaction, even if the action does not. */
  outlast(work: Promise<unknown>): Promise<unknown> {
    this.replica.worsen('exposed')
    this.#tracked.push(work)
    return work
  }

  /** What a sibling's caller gets. It settles in the same tick as Pinia's promise, so that actions interleave alike. */
  track<Result>(result: Result): Result {
    return result instanceof Promise ? (this.outlast(result).then().then() as Result) : result
  }

  /** Puts into a getter's first value the arguments that were in it on the page, so that the action finds them. */
  withArguments(getter: string, value: unknown): unknown {
    const { request, lists } = this.options
    const items: unknown[] = Array.isArray(value) ? value : [value]
    const derived = request.action?.derived ?? []
    for (const entry of derived) {
      const [at, name, index] = entry
      if (name !== getter) continue
      entry[1] = ''
      const arg = lists[0][at]
      if (atOnce(sameData(items[index], arg, (a, b) => raw(a) === raw(b) || undefined)))
        Reflect.set(items, index, this.state.view.outside(arg))
    }
    return Array.isArray(value) ? value : items[0]
  }

  /** Has `check` run when the action has ended. */
  atEnd(check: () => void): void {
    this.#lastChecks.push(check)
  }

  /** Returns the last commit. Throws if nothing more is to be written. */
  async run(standIn: () => ReturnType<StandIn<never>>): Promise<Commit> {
    const { realm } = this.replica
    let hasReturned = false
    realm.enter(this.state.view)
    try {
      const { cache } = this.state.view
      cache.read(standIn, () => ((this.#setUp = cache.running!), (this.#members = standIn())))
      if (this.options.request.action) await Promise.race([this.#brokenOff, this.#act()])
      // The threads take turns with the replica, so the call cannot end while it is the page's turn.
      await this.checkpoints.end()
      const commit = this.#commit(true)
      hasReturned = !commit.end?.hasFailed
      return commit
    } catch (error) {
      this.replica.worsen('failed')
      await this.checkpoints.end()
      throw this.faults.first ?? error
    } finally {
      this.#progress.flush()
      this.#isOver = true
      this.state.close(hasReturned)
      if (this.options.request.action?.startsWork) this.state.lookForLateWrites()
      realm.leave()
    }
  }

  async #act(): Promise<void> {
    const { task, request, lists } = this.options
    const { name, startsWork } = request.action!
    const { view } = this.state
    const start = performance.now()
    const ending: Ending = { value: undefined, hasFailed: false, ms: 0 }
    this.replica.worsen(startsWork ? 'exposed' : 'used')
    this.replica.realm.nameValues({ arguments: lists[0] })
    task.signal.addEventListener('abort', () => this.pageCalls.stop(task.signal.reason))
    if (!this.#isTransaction) this.checkpoints.whenWaiting()
    try {
      this.#openDrafts()
      const result = this.#members.act(
        name,
        lists[0].map((arg) => view.outside(arg)),
      )
      if (result instanceof Promise) this.replica.worsen('exposed')
      ending.value = await result
      // A chain of promises that nobody awaits can be of any length, and ends within the task.
      for (let isBusy = startsWork; isBusy || this.#tracked.length; isBusy = false) {
        await Promise.allSettled(this.#tracked.splice(0))
        await nextTask()
      }
      for (const check of this.#lastChecks) check()
    } catch (error) {
      if (this.#isTransaction) throw error
      Object.assign(ending, { value: error, hasFailed: true })
    }
    if (view.cache.hasRepeated) this.replica.reactiveActions.add(name)
    this.#ending = { ...ending, ms: performance.now() - start }

    // The caller need not wait for a `then` on a page call, but what that goes on to write must still land.
    if (this.pageCalls.isWaiting) this.checkpoints.request()
    while (this.pageCalls.isWaiting) {
      await this.pageCalls.idle()
      await nextTask()
    }
  }

  #isDue(): boolean {
    if (this.pageCalls.isWaiting && (this.pageCalls.hasNews || !this.#isSaidToWait)) return true
    if (this.#isTransaction || this.#drafts) return false
    return this.pageCalls.hasNews || this.replica.realm.unseen(() => this.replica.isDirty(false))
  }

  #sendCheckpoint(): void {
    this.#progress.flush()
    const commit = this.#commit(false)
    this.#isSaidToWait = commit.isWaiting
    this.#emit({ type: 'checkpoint', commit }, transferOfCommit(commit))
  }

  #resume({ parts, getters, ended }: Resume): boolean {
    const { replica, state } = this
    const resume = (): ReturnType<Replica['resume']> => replica.resume(this.inbox.splice(0).concat(parts))
    const { lists, edits } = this.options.guard(() => replica.realm.unseen(resume))
    this.#getters = edits === 'declined' ? [] : getters
    if (edits === 'declined') this.#emit({ type: 'declined' })
    if (edits === 'applied' || lists.length) state.view.refresh(edits === 'applied')
    this.#openDrafts()

    // A result waits once for the page's edits, so that a timer which keeps writing cannot hold it up for good.
    const isHeld = edits === 'declined' && !this.#heldBack.length && ended.length > 0
    ended.forEach(({ id, hasFailed }, index) =>
      this.#heldBack.push(() => this.pageCalls.end(id, hasFailed, state.view.outside(lists[0][index]))),
    )
    if (isHeld) return false
    if (this.#heldBack.length) this.#isSaidToWait = false
    for (const deliver of this.#heldBack.splice(0)) deliver()
    return true
  }

  #commit(isLast: boolean): Commit {
    const { task, guard } = this.options
    const { realm } = this.replica
    if (this.faults.first) throw this.faults.first
    if (this.#isTransaction) task.signal.throwIfAborted()
    const value = this.#drafts ? this.#drafts.finish(this.#ending?.value) : this.#ending?.value
    const ending = this.#ending && { ...this.#ending, value }
    this.#drafts = this.#ending = undefined
    return guard(() => realm.unseen(() => this.#encode(ending, isLast)))
  }

  #encode(ending: Ending | undefined, isLast: boolean): Commit {
    const { replica, pageCalls } = this
    const { realm } = replica
    const encoder = new CommitEncoder(replica, (part) => this.#emit({ type: 'part', part }, transferOf(part)))
    const source = {
      view: this.state.view,
      encoder,
      read: this.#members.read,
      setUp: this.#setUp,
      mode: 'still' as const,
    }
    if (!this.options.request.action)
      return { ...pageCalls.encode(encoder), ...gettersAlone(source, this.#getters), ...encoder.finish(true) }

    realm.nameValues({ result: ending?.value })
    encoder.addChanges(this.guesses.take())
    const assumed = realm.takeAssumed()
    const ofAction = {
      end: ending && this.#encodeEnding(encoder, ending),
      assumed: assumed.length ? encoder.addList(assumed) : undefined,
      ...pageCalls.encode(encoder),
    }
    // The action may hold proxies for as long as it runs. After that the getters can have the raw objects.
    const hasProxies = source.view.isReactive && !(isLast && realm.removeProxies())
    const getters = gettersAfterAction(hasProxies ? { ...source, mode: 'reactive' } : source, this.#getters)
    realm.takeAssumed()
    return { ...ofAction, getters, ...encoder.finish(isLast) }
  }

  /** An error that came from the page goes back as itself. */
  #encodeEnding(encoder: CommitEncoder, { value, hasFailed, ms }: Ending): Commit['end'] {
    if (!hasFailed || encoder.mirror.ids.has(raw(value)))
      return { ms, hasFailed, list: encoder.addList([value]) }
    return { ms, hasFailed, error: toWire(value) }
  }

  #openDrafts(): void {
    const { draftTools } = this.options
    const { mirror, detached, root } = this.replica
    const isInState = (target: object): boolean =>
      mirror.ids.has(target) && !detached.has(mirror.ids.get(target)!)
    if (draftTools && !this.#ending) this.#drafts = new Drafts(draftTools, mirror, root, isInState)
  }

  #emit(event: StoreEvent, transfer?: Transferable[]): void {
    this.options.task.emit(event, transfer)
  }
}
