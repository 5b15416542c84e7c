import { abortError } from '../errors/pool'
import { inCall } from '../errors/store'
import { Arguments } from './arguments'
import { Call } from './call'
import type { Observer } from './events'
import { Links } from './links'
import { checkPick } from './root'
import { ActionCalls } from './status'
import type { Action, OffloadStatus, OffloadTask } from './types'

const DISPOSED = 'The store was disposed.'

/** The `$task` of an action that runs on the main thread. */
export function idleTask(): OffloadTask {
  return { signal: new AbortController().signal, progress() {}, commit: async () => {} }
}

/** Offloads the actions of one store. It knows Vue, but neither Pinia nor Vuex. */
export class Engine {
  readonly links = new Links()
  readonly observers = new Set<Observer>()

  #byAction = new Map<string, ActionCalls>()
  /** Warm-ups, which show in no action's status. */
  #warmUps = new ActionCalls()
  /** Resolves when all calls in the store's queue are done with their workers. */
  #tail: Promise<unknown> | undefined
  #isDisposed = false

  status(name: string): OffloadStatus {
    return this.#callsOf(name).status
  }

  /** Never throws; whatever is wrong rejects the promise. */
  call(action: Action, values: unknown[]): Promise<unknown> {
    return this.#submit(action, this.#callsOf(action.name), values)
  }

  /** Starts the workers that `actions` will use, and sends them the state. */
  async warmUp(actions: Action[]): Promise<void> {
    const shared = actions.filter(({ options }) => !options.dedicated)
    // Actions that share a replica need only one of them sent.
    const distinct = shared.filter(
      (action, index) =>
        index ===
        shared.findIndex(
          ({ scope, options }) =>
            scope === action.scope &&
            options.pool === action.options.pool &&
            String(options.pick) === String(action.options.pick),
        ),
    )
    await Promise.all(distinct.map((action) => this.#submit(action, this.#warmUps)))
  }

  /** Cancels all calls, and frees the replicas. */
  dispose(): void {
    this.#isDisposed = true
    for (const calls of [this.#warmUps, ...this.#byAction.values()]) calls.cancel(DISPOSED)
    this.links.close()
  }

  #callsOf(name: string): ActionCalls {
    if (!this.#byAction.has(name)) this.#byAction.set(name, new ActionCalls())
    return this.#byAction.get(name)!
  }

  #submit(action: Action, calls: ActionCalls, values?: unknown[]): Promise<unknown> {
    const { links } = this
    const { concurrency, dedicated } = action.options
    let args: Arguments | undefined
    try {
      if (this.#isDisposed) throw abortError(DISPOSED)
      checkPick(action)
      args = values && new Arguments(links.reader, values, (target) => links.isMirrored(target))
    } catch (error) {
      return Promise.reject(inCall(error, action.store, action.name))
    }

    const call = new Call(action, args, links, calls, this.observers)
    calls.add(call)
    if (values) call.tell({ type: 'queued', args: values })
    if (args && concurrency === 'latest') calls.cancel('A later call took its place.', call)
    if (args && (dedicated || concurrency === 'parallel')) void call.start()
    else {
      const tail = Promise.all([this.#tail, call.start(this.#tail)]).then(() => {
        if (this.#tail === tail) this.#tail = undefined
      })
      this.#tail = tail
    }
    return call.promise
  }
}
