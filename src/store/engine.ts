import { toRaw } from 'vue'
import { abortError, signalError } from '../errors/pool'
import { inCall } from '../errors/store'
import type { Scheduler, Thread } from '../pool'
import { base } from '../pool/base'
import { schedulers } from '../pool/pools'
import { onAbort } from '../pool/signals'
import type { OffloadTask } from '../protocol/task'
import { Arguments } from './actions/arguments'
import { ActionCalls } from './actions/status'
import { Call, type Observer } from './call'
import { Getters, type GetterRound } from './getters/getters'
import { lazily } from './load'
import { checkPick } from './options'
import { Seat, Turns } from './seat'
import { Replicas } from './sync/replicas'
import type { Member, OffloadStatus, StoreRuntime } from './types'

const DISPOSED = 'The store was disposed.'

/** The `$task` of an action that runs on the page. */
export function idleTask(): OffloadTask {
  return { signal: new AbortController().signal, progress() {}, commit: async () => {} }
}

const loadBackground = /* @__PURE__ */ lazily(() => import('./background'))

/**
 * Fetches the rest of the library ahead of the first call. That call reports a failure.
 * @param runtime Left out where a worker module will bring it.
 */
export function preload(runtime?: StoreRuntime): void {
  void Promise.allSettled([loadBackground(), runtime?.load()])
}

/** A pool that is ready is given at once, so that it counts the call and can end it. */
function findPool({ options, modules, runtime }: Member): Scheduler | Promise<Scheduler> {
  const lacksText = !base.text && typeof modules[0].bundled?.worker !== 'function'
  const known = !lacksText && schedulers.get(options.pool ?? schedulers)
  if (known) return known
  const provided = lacksText && runtime.load().then((part) => part.default())
  return Promise.all([loadBackground(), provided]).then(([{ schedulerOf }]) => schedulerOf())
}

/** Offloads the actions and getters of one store. It knows Vue, but neither Pinia nor Vuex. */
export class Engine {
  readonly replicas = new Replicas()
  readonly observers = new Set<Observer>()
  readonly turns = new Turns()
  readonly getters: Getters = new Getters(async () => (await loadBackground()).refresh(this))

  #byAction = new Map<string, ActionCalls>()
  /** The calls that have a seat, or wait for one. */
  #calls = new Set<Call>()
  #isDisposed = false

  status(name: string): OffloadStatus {
    return this.#callsOf(name).status
  }

  /** Calls an action. It never throws; whatever is wrong rejects the promise. */
  call(member: Member, values: unknown[]): Promise<unknown> {
    const { concurrency, dedicated } = member.options
    const calls = this.#callsOf(member.name)
    let args: Arguments
    try {
      this.#check(member)
      args = new Arguments(values, (target) => this.replicas.has(target))
    } catch (error) {
      return Promise.reject(inCall(error, member.store, member.name))
    }
    const call = new Call(member, args, this.observers, calls)
    calls.add(call)
    call.tell({ type: 'queued', args: values })
    if (concurrency === 'latest') calls.cancel('A later call took its place.', call)
    void this.start(call, dedicated || concurrency === 'parallel' ? undefined : this.turns)
    return call.promise
  }

  /**
   * Gets a call its seat and performs it. Resolves when the seat is free again, which can be after the outcome.
   * @param getters The getters of a call that has no action.
   */
  async start(call: Call, turns: Turns | undefined, getters?: GetterRound): Promise<void> {
    const { member, signal, args } = call
    const { dedicated } = member.options
    const prefer = (thread: Thread): boolean => !!this.replicas.find(thread, member)
    const request = { signal, dedicated, prefer, worker: member.modules[0].bundled?.worker }
    const seat = new Seat(turns, () => findPool(member), request)
    const unwatch = (args?.signals ?? []).map((given) => {
      const cancel = (): void => call.cancel(signalError(given))
      if (given.aborted) cancel()
      return onAbort(given, cancel)
    })
    this.#calls.add(call)
    try {
      if (!args) this.#check(member)
      await seat.take()
      await (await loadBackground()).perform(call, seat, this, getters)
    } catch (error) {
      call.fail(error)
    }
    seat.leave()
    this.#calls.delete(call)
    for (const stop of unwatch) stop()
  }

  /** Cancels all calls, and frees the replicas. Getters are computed on the page from now on. */
  dispose(): void {
    this.#isDisposed = true
    this.getters.dispose()
    for (const call of this.#calls) call.cancel(abortError(DISPOSED), true)
    this.replicas.close()
  }

  #check(member: Member): void {
    if (this.#isDisposed) throw abortError(DISPOSED)
    checkPick(member.options, toRaw(member.state()))
  }

  #callsOf(name: string): ActionCalls {
    if (!this.#byAction.has(name)) this.#byAction.set(name, new ActionCalls())
    return this.#byAction.get(name)!
  }
}
