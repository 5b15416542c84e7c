import type { Resume } from '../../protocol/store'
import { soon, startTimer, stopTimer } from './promises'

/** Looking for writes takes at most this share of the time that an action waits. */
const POLLING_SHARE = 1 / 20
const MIN_POLLING_MS = 30

/** What checkpoints need of their call. */
export interface Exchange {
  /** Whether there is anything to send, or to ask for. */
  isDue(): boolean
  /** Whether the action's writes must land without its asking. */
  isPolled(): boolean
  /** Sends a commit to the page. */
  send(): void
  /** Takes in the answer. Returns whether the page's edits were applied. */
  receive(resume: Resume): boolean
  /** Hears that a checkpoint which the action did not ask for has failed. */
  fail(error: unknown): void
}

/**
 * Decides when a running call commits. A checkpoint is one exchange: the worker sends its changes, and the page
 * answers with its own. The threads take turns with the replica, so there is one at a time.
 */
export class Checkpoints {
  #state: 'running' | 'ended' = 'running'
  #open: { answered: Promise<void>; answer(resume: Resume): void } | undefined
  #isScheduled = false
  #isRequested = false
  #timer: ReturnType<typeof setTimeout> | undefined

  constructor(readonly exchange: Exchange) {}

  /** Makes a checkpoint as soon as the page has answered the last one. */
  async now(): Promise<void> {
    while (this.#open) await this.#open.answered
    if (this.#state === 'ended') return
    this.#isRequested = false
    this.exchange.send()
    let answer!: (resume: Resume) => void
    const answered = new Promise<Resume>((resolve) => (answer = resolve)).then((resume) => {
      this.#open = undefined
      // Ahead of the code that the answer wakes, and so of any timer that it sets.
      this.whenWaiting()
      if (!this.exchange.receive(resume)) this.#isRequested = true
    })
    this.#open = { answered, answer }
    await answered
  }

  answer(resume: Resume): void {
    this.#open?.answer(resume)
  }

  /** The page has news. */
  request(): void {
    this.#isRequested = true
    this.whenWaiting()
  }

  /** Makes a checkpoint once the running code has to wait, if one is due then. */
  whenWaiting(): void {
    if (this.#isScheduled || this.#state === 'ended') return
    this.#isScheduled = true
    soon(() => {
      this.#isScheduled = false
      this.#check()
    })
  }

  /** Resolves when it is the worker's turn, and makes no more checkpoints. */
  async end(): Promise<void> {
    this.#state = 'ended'
    stopTimer(this.#timer)
    await this.#open?.answered.catch(() => {})
  }

  #check(): void {
    stopTimer(this.#timer)
    if (this.#open || this.#state === 'ended') return
    const start = performance.now()
    if (this.#isRequested || this.exchange.isDue()) this.now().catch(this.exchange.fail)
    // Code can wake in ways that nothing reports, and write to an object that it holds.
    else if (this.exchange.isPolled()) {
      const delay = Math.max(MIN_POLLING_MS, (performance.now() - start) / POLLING_SHARE)
      this.#timer = startTimer(() => this.#check(), delay)
    }
  }
}
