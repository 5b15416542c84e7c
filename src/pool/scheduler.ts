import { nodeModule } from '../protocol/channel'
import { poolTerminated, queueFull } from '../errors/pool'
import { choose, type Member } from './balance'
import type { PoolOptions } from './options'
import { onAbort, startTimer } from './signals'
import type { WorkerKind } from './spawn'
import { startThread } from './thread'
import type { Lease, LeaseRequest, Scheduler } from './types'

/** After this many failed starts in a row, calls fail at once for `RETRY_MS` rather than start yet another. */
const MAX_FAILED_STARTS = 3
const RETRY_MS = 3000

/** A scheduler as its owner sees it. The rest of what an owner can do is in control.ts, which `run` leaves out. */
export interface OwnedScheduler extends Scheduler {
  /** Read on each use, so that they can change at any time. `undefined` stands for the default. */
  readonly options: PoolOptions
  /** The live workers. */
  readonly members: ReadonlySet<Member>
  /** Every request that counts toward `maxQueue`. */
  readonly waiting: ReadonlySet<Waiter>
  /** A lease at once, if a started worker is free and no call is ahead. */
  tryAcquire(request: LeaseRequest): Lease | undefined
  /** Takes up changed options, and forgets failed starts. */
  refresh(): void
}

/** A request that has no lease yet. */
interface Waiter {
  request: LeaseRequest
  resolve(lease: Lease): void
  reject(reason: unknown): void
}

/** For devtools: the schedulers that have a worker. One that has none is not held, and can be collected. */
export const liveSchedulers = /* @__PURE__ */ new Set<OwnedScheduler>()

/** How many calls a pool with these options runs at once. */
export function sizeOf({ size }: PoolOptions): number {
  const cores =
    globalThis.navigator?.hardwareConcurrency ??
    nodeModule<typeof import('node:os')>('os')?.availableParallelism() ??
    0
  return size ?? Math.min(8, Math.max(2, cores - 1))
}

/** Ends a worker, and rejects its calls with an `AbortError`. */
export function retire({ thread }: Member): void {
  thread.end(poolTerminated())
}

/** Makes the inside of a pool from options that the caller has checked. It starts no worker yet. */
export function createScheduler(options: PoolOptions = {}): OwnedScheduler {
  const members = new Set<Member>()
  const waiting = new Set<Waiter>()
  /** Those of `waiting` whose `ready` has resolved. */
  const queue = new Set<Waiter>()
  // One iterator for good: a new one would step over every waiter that was deleted before the first.
  const oldest = queue.values()
  const failedStarts = new Map<WorkerKind, { count: number; at: number; error: unknown }>()
  let size = sizeOf(options)
  let leased = 0
  let turns = 0

  const kindOf = (request: LeaseRequest): WorkerKind =>
    options.inline ? 'inline' : (request.worker ?? options.worker)
  const pooled = (kind: WorkerKind): Member[] =>
    [...members].filter((member) => member.kind === kind && !member.dedicated)

  function recentFailure(kind: WorkerKind): unknown {
    const failed = failedStarts.get(kind)
    return (
      failed && failed.count >= MAX_FAILED_STARTS && performance.now() - failed.at < RETRY_MS && failed.error
    )
  }

  function findFree(request: LeaseRequest): Member | undefined {
    if (request.dedicated) return undefined
    const kind = kindOf(request)
    const peers = pooled(kind)
    const free = peers.filter((member) => !member.busy)
    return choose(free, peers.length < size && !recentFailure(kind), request.prefer, options.balance)
  }

  /** One timer for each worker, checked when it fires, so that a call neither sets nor clears one. */
  function checkIdle(member: Member): void {
    clearTimeout(member.idleTimer)
    member.idleTimer = undefined
    if (member.leases) return
    const left = member.since + (options.idleTimeout ?? 60_000) - performance.now()
    if (left > 0 && pooled(member.kind).length <= size) {
      member.idleTimer = startTimer(() => checkIdle(member), left)
    } else retire(member)
  }

  function lease(member: Member): Lease {
    const { thread, dedicated } = member
    let isReleased = false
    function count(step: 1 | -1): void {
      const now = performance.now()
      if (member.busy) member.busyMs += now - member.since
      member.since = now
      member.busy += step
      if (!dedicated) leased += step
      if (step < 0) pump()
    }
    member.turn = ++turns
    member.leases++
    count(1)
    thread.hold(true)
    return {
      thread,
      call: thread.call,
      send: thread.send,
      count,
      release() {
        if (isReleased) return
        isReleased = true
        if (dedicated) return retire(member)
        thread.hold(--member.leases > 0)
        count(-1)
        if (thread.alive && !member.idleTimer) checkIdle(member)
      },
    }
  }

  /** Apart from `startFor`, so that the listener does not keep the first request, and its store, for the worker's life. */
  function admit(member: Member): void {
    members.add(member)
    if (process.env.NODE_ENV !== 'production') liveSchedulers.add(scheduler)
    member.thread.onExit(() => {
      clearTimeout(member.idleTimer)
      members.delete(member)
      if (process.env.NODE_ENV !== 'production' && !members.size) liveSchedulers.delete(scheduler)
    })
  }

  function startFor(waiter: Waiter): void {
    const kind = kindOf(waiter.request)
    const failure = recentFailure(kind)
    if (failure) return waiter.reject(failure)

    if (process.env.NODE_ENV !== 'production') {
      // The bundler plugin names the file of a worker module, of which a hot update brings a new version.
      const fileOf = (each: WorkerKind): unknown => (each as { file?: string } | undefined)?.file
      for (const old of members)
        if (fileOf(kind) && old.kind !== kind && fileOf(old.kind) === fileOf(kind) && !old.leases) retire(old)
    }
    const thread = startThread(kind)
    const member: Member = {
      thread,
      kind,
      dedicated: !!waiter.request.dedicated,
      busy: 0,
      leases: 0,
      since: 0,
      busyMs: 0,
      turn: 0,
    }
    const reserved = lease(member)
    if (thread.alive) admit(member)
    thread.started.then(
      () => {
        failedStarts.delete(kind)
        member.since = performance.now()
        waiter.resolve(reserved)
      },
      (error: Error) => {
        const count = (failedStarts.get(kind)?.count ?? 0) + 1
        if (error.name !== 'AbortError') failedStarts.set(kind, { count, at: performance.now(), error })
        waiter.reject(error)
        reserved.release()
      },
    )
  }

  function dequeue(waiter: Waiter): void {
    waiting.delete(waiter)
    queue.delete(waiter)
  }

  function serve(waiter: Waiter): void {
    dequeue(waiter)
    const member = findFree(waiter.request)
    if (member) waiter.resolve(lease(member))
    else startFor(waiter)
  }

  function pump(): void {
    while (leased < size && queue.size) serve(oldest.next().value!)
  }

  function enqueue(waiter: Waiter): void {
    if (!waiting.has(waiter)) return
    if (waiter.request.dedicated) return serve(waiter)
    queue.add(waiter)
    pump()
  }

  function acquire(request: LeaseRequest = {}): Promise<Lease> {
    return new Promise((resolve, reject) => {
      const { signal, ready, dedicated } = request
      const { maxQueue = 100_000 } = options
      if (signal?.aborted) throw signal.reason
      if (waiting.size >= maxQueue && (ready || (!dedicated && leased >= size))) throw queueFull(maxQueue)

      const unwatch = signal && onAbort(signal, () => waiter.reject(signal.reason))
      const waiter: Waiter = {
        request,
        resolve(granted) {
          unwatch?.()
          // It was cancelled while its worker started, which now serves the next call.
          if (signal?.aborted) {
            reject(signal.reason)
            queueMicrotask(granted.release)
          } else resolve(granted)
        },
        reject(reason) {
          unwatch?.()
          dequeue(waiter)
          reject(reason)
        },
      }
      waiting.add(waiter)
      if (ready) ready.then(() => enqueue(waiter), waiter.reject)
      else enqueue(waiter)
    })
  }

  const scheduler: OwnedScheduler = {
    options,
    members,
    waiting,
    acquire,
    tryAcquire(request) {
      // The queue is empty whenever a place is free, so this overtakes no one.
      const member = leased < size ? findFree(request) : undefined
      return member && lease(member)
    },
    refresh() {
      size = sizeOf(options)
      failedStarts.clear()
      pump()
      members.forEach(checkIdle)
    },
  }
  return scheduler
}
