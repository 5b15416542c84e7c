/** The path of a call, from its seat to its outcome: sync, run, merge, commit. Actions and getters share it. */
import { nextTick } from 'vue'
import { OffloadError } from '../errors/offload-error'
import { fromWire } from '../errors/wire'
import type { Commit, Resume, StoreCall } from '../protocol/store'
import { holdOutside } from '../reactivity/writer'
import { Reader } from '../replica/reader'
import type { Receiver } from '../replica/receiver'
import { reconcile, type Winner } from '../replica/reconcile'
import { describeAction, listsOfAction } from './actions/request'
import type { Call } from './call'
import type { GetterRound, Getters } from './getters/getters'
import { GetterResults } from './getters/results'
import { PageCalls } from './page-calls/page-calls'
import { Run } from './run'
import type { Seat } from './seat'
import { codeFor, immerFor, runtimeFor } from './sync/code'
import { ownersOf, writeCommit } from './sync/commit'
import { PageWrites } from './sync/page-writes'
import { PageRealm } from './sync/realm'
import { Replica } from './sync/replica'
import { keyOf, type Replicas } from './sync/replicas'
import { send } from './sync/send'
import { Slices } from './sync/slices'
import type { Owner } from './types'

const RETRIES = 3

/** With more changes than this, writing them gets a task of its own rather than the tail of a slice. */
const MANY_CHANGES = 1000

/** Resolves when the worker is free again. Throws what the call fails with. */
export async function perform(
  call: Call,
  seat: Seat,
  { replicas, getters }: { replicas: Replicas; getters: Getters },
  round?: GetterRound,
): Promise<void> {
  const { member } = call
  for (let retries = 0; ; retries++) {
    const { thread } = seat.lease
    const runtime = await runtimeFor(thread, member)
    const immer = member.options.draft ? await immerFor(thread) : undefined
    call.signal.throwIfAborted()
    call.tell({ type: 'leased', thread, isCold: !replicas.find(thread, member) })
    const onClose = (closed: Replica): unknown => replicas.all.delete(closed)
    const create = (): Replica =>
      new Replica(
        keyOf(thread, member),
        thread,
        runtime,
        member.modules,
        (replicas.reader ??= new Reader(new PageRealm())),
        onClose,
      )
    const replica = replicas.take(thread, member, create)
    const attempt = new Attempt(call, seat, replica, new GetterResults(call, getters, round))
    try {
      return await attempt.perform(immer)
    } catch (error) {
      const isConflict = error instanceof OffloadError && error.code === 'CONFLICT'
      if (!isConflict || member.options.conflict !== 'retry' || call.hasEffects || retries === RETRIES)
        throw error
      call.tell({ type: 'retrying', error })
    } finally {
      attempt.close()
      replicas.putBack(replica)
    }
    // A run that met a conflict at a checkpoint and did not stop has cost its worker.
    await seat.take()
  }
}

/** One try of a call. */
class Attempt {
  readonly run: Run
  readonly slices: Slices
  readonly writes: PageWrites
  readonly pageCalls: PageCalls

  #isTransaction = true
  #failure: { error: unknown } | undefined

  constructor(
    readonly call: Call,
    readonly seat: Seat,
    readonly replica: Replica,
    readonly getters: GetterResults,
  ) {
    const run = (this.run = new Run(call, seat.lease, replica))
    this.slices = new Slices(call.cost)
    // A plain action sees the page's edits after each `await`. One that waits for the page gets them with the result.
    this.writes = new PageWrites(
      replica,
      call.member,
      () => void (this.#isTransaction || seat.isAside || run.wake()),
    )
    this.pageCalls = new PageCalls(call.member, replica, () => run.wake())
  }

  async perform(immer: string | true | undefined): Promise<void> {
    const { call, seat, replica, run, slices } = this
    try {
      // A transfer goes on even if the call is cancelled: the next call would only have to repeat it.
      const request = await this.#sync(immer)
      call.signal.throwIfAborted()
      run.start(request)
      for (;;) {
        const commit = await run.nextCommit()
        if (commit.end || run.hasEnded) run.stopTimer()
        await seat.stepBack(run.stopped)
        // Even a commit that is not written must be decoded, to keep the mirror in step.
        const received = await slices.run(replica.receive(commit.parts))
        const goOn = await this.#mergeAndCommit(commit, received)
        await slices.run(replica.mirror.release(commit.released))
        await this.#attempt(goOn)
        if (run.hasEnded) break
        await this.#resume(commit)
      }
    } catch (error) {
      this.#failure ??= { error }
    }
    if (this.#failure) throw this.#failure.error
  }

  close(): void {
    this.run.close()
    this.writes.stop()
    this.slices.close()
  }

  async #sync(immer: string | true | undefined): Promise<StoreCall> {
    const { call, replica, getters } = this
    const { member, args } = call
    replica.announce(member)
    for (const each of [member, ...getters.members()]) replica.root.scope.add(each.uses())
    const lists = args && (() => listsOfAction(call, replica, this.run.signal))
    await send(this.writes, this.slices, { isFinal: true, lists })
    const action = args && { ...describeAction(call, replica), immer }
    if (action?.transaction === false) this.#keepWrites()
    return {
      replica: replica.id,
      modules: codeFor(replica.thread, member),
      unpicked: [...replica.root.unpicked.keys()],
      details: member.details(),
      stores: replica.root.scope.stores,
      action,
      getters: getters.request(replica),
      parts: replica.takeParts(),
    }
  }

  /** Returns what is to be done once watchers have seen the commit: make its page calls, and settle the call. */
  async #mergeAndCommit(commit: Commit, received: Receiver): Promise<(() => Promise<void>) | undefined> {
    const { call, replica, slices, writes } = this
    if (commit.end || !call.args) call.tell({ type: 'ran', ms: commit.end?.ms ?? 0 })
    if (commit.pageCalls.length && call.member.options.transaction === undefined) this.#keepWrites()
    const results = await slices.run(this.getters.receive(commit, received, writes))
    if (received.changes.length + received.edits.size + commit.dropped.length > MANY_CHANGES)
      await slices.pause()
    if (this.#failure || !call.mayWrite) return undefined

    let goOn: (() => Promise<void>) | undefined
    await this.#attempt(() =>
      slices.atOnce(() => {
        replica.root.refresh(call.member, replica.mirror)
        const changes = commit.isVoid ? undefined : reconcile(received, commit, this.#winner)
        const owners = changes ? ownersOf(call, replica, changes, received, commit) : []
        const hasWrites = !!changes && changes.length + received.edits.size > 0
        if (this.run.hasEnded) call.fixOutcome()
        if (owners.length || commit.keys.length || commit.pageCalls.length) call.noteEffect()
        const along = results(hasWrites)
        if (hasWrites)
          writes.ignore(() => writeCommit(call, replica, { changes, received, commit, owners, along }))
        else along()
        this.getters.afterCommit()
        goOn = this.#prepareNext(commit, received, owners)
      }),
    )
    return goOn
  }

  #prepareNext(commit: Commit, { lists }: Receiver, owners: Owner[]): () => Promise<void> {
    const { call, replica, writes } = this
    const { end } = commit
    const makePageCalls = this.pageCalls.prepare(commit, lists)
    const returned = end?.list === undefined ? undefined : lists[end.list][0]
    const value =
      returned === replica.mirror.state ? call.member.state() : holdOutside(replica.mirror)(returned)
    // Pinia's subscribers are deaf until the flush after a `$patch`, and would miss what is written until then.
    const flushed = flush().then(async () => {
      const hasNews = writes.byId.size || (writes.hasOthers && replica.root.unpicked.size)
      if (!hasNews || !owners.length) return
      for (const owner of owners) owner.announce?.()
      await flush()
    })
    return async () => {
      await flushed
      makePageCalls()
      if (end?.hasFailed) call.fail(end.error ? fromWire(end.error) : value)
      else if (end || this.run.hasEnded) call.succeed(value)
    }
  }

  /** Answers a checkpoint with the page's own edits, and with the results of page calls. */
  async #resume({ isWaiting }: Commit): Promise<void> {
    const { run, replica, pageCalls } = this
    let ended: Resume['ended'] = []
    // Taken last, so that a call which ends while the state is compared needs no checkpoint of its own.
    // eslint-disable-next-line require-yield
    function* lists(): Generator<void, unknown[][]> {
      const [calls, results] = pageCalls.takeEnded()
      ended = calls
      return calls.length ? [results] : []
    }
    const sender = run.signal.aborted
      ? undefined
      : await this.#attempt(() => send(this.writes, this.slices, { isFinal: false, lists }))
    const getters = sender ? this.getters.request(replica) : []
    run.resume(
      sender ? { parts: replica.takeParts(), getters, ended } : { parts: [], getters, ended: [] },
      sender,
    )
    if (pageCalls.haveEnded) run.wake()
    else if (isWaiting && !ended.length) this.seat.stepAside()
  }

  /** A step that fails stops the run, but the page must go on answering the worker until that has ended. */
  async #attempt<Result>(step?: () => Result): Promise<Awaited<Result> | undefined> {
    try {
      return await step?.()
    } catch (error) {
      this.#failure ??= { error }
      this.run.stop(error)
    }
  }

  #keepWrites(): void {
    this.#isTransaction = false
    this.call.keepWrites()
  }

  /** A cancelled action cleans up without having seen the page's edits. As in the plain code, its writes come last. */
  get #winner(): Winner {
    const { conflict } = this.call.member.options
    return conflict === 'worker' || conflict === 'main'
      ? conflict
      : this.call.signal.aborted
        ? 'worker'
        : undefined
  }
}

const flush = (): Promise<void> => nextTick().catch(() => {})
