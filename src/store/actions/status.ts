import { markRaw, shallowReactive } from 'vue'
import { abortError } from '../../errors/pool'
import type { Call, CallListener } from '../call'
import type { OffloadStatus } from '../types'

/** Keeps track of the calls of one action, and shows them as a reactive status. */
export class ActionCalls implements CallListener {
  readonly status: OffloadStatus
  readonly calls = new Set<Call>()

  #state = shallowReactive({ pending: false, progress: 0, error: undefined as unknown })
  #latest: Call | undefined

  constructor() {
    const state = this.#state
    this.status = markRaw({
      get pending() {
        return state.pending
      },
      get progress() {
        return state.progress
      },
      get error() {
        return state.error
      },
      cancel: () => this.cancel('The call was cancelled.'),
    })
  }

  add(call: Call): void {
    this.calls.add(call)
    this.#latest = call
    Object.assign(this.#state, { pending: true, progress: 0, error: undefined })
  }

  cancel(why: string, except?: Call): void {
    for (const call of [...this.calls]) if (call !== except) call.cancel(abortError(why))
  }

  progress(_call: Call, value: number): void {
    this.#state.progress = value
  }

  settled(call: Call, failure?: { error: unknown }): void {
    this.calls.delete(call)
    if (call === this.#latest) {
      this.#latest = undefined
      if (failure && (failure.error as Error | undefined)?.name !== 'AbortError')
        this.#state.error = failure.error
    }
    this.#state.pending = this.calls.size > 0
  }
}
