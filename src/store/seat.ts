import type { Lease, LeaseRequest, Scheduler } from '../pool'

/** A place in a store's queue. */
export interface Turn {
  /** Resolves when those ahead have ended. Undefined if there are none. */
  ready: Promise<unknown> | undefined
  end(): void
}

/** The queue of one store, whose calls take turns with its state. */
export class Turns {
  #last: Promise<unknown> | undefined

  take(): Turn {
    const ready = this.#last
    let end!: () => void
    const ended = Promise.all([ready, new Promise<void>((resolve) => (end = resolve))]).then(() => {
      if (this.#last === ended) this.#last = undefined
    })
    this.#last = ended
    return { ready, end }
  }
}

/** What a call holds while it runs: its turn in the store, and a worker. It gives both up while it waits for the page. */
export class Seat {
  lease!: Lease

  #turn: Turn | undefined
  #isAside = false

  /** @param turns Undefined for a call that waits for no other. */
  constructor(
    readonly turns: Turns | undefined,
    readonly findPool: () => Scheduler | Promise<Scheduler>,
    readonly request: LeaseRequest,
  ) {
    this.#turn = turns?.take()
  }

  get isAside(): boolean {
    return this.#isAside
  }

  /** Waits for the turn and for a worker, or for another if the last has died. */
  async take(): Promise<void> {
    if (this.lease?.thread.alive) return
    const ready = this.lease ? undefined : this.#turn?.ready
    this.lease?.release()
    const pool = this.findPool()
    this.lease = await (pool instanceof Promise ? await pool : pool).acquire({ ...this.request, ready })
  }

  stepAside(): void {
    this.#isAside = true
    this.#turn?.end()
    this.lease.count(-1)
  }

  /** @param impatience Ends the wait for the turn when it resolves. */
  async stepBack(impatience: Promise<unknown>): Promise<void> {
    if (!this.#isAside) return
    this.#turn = this.turns?.take()
    if (this.#turn?.ready) await Promise.race([this.#turn.ready, impatience])
    this.#isAside = false
    this.lease.count(1)
  }

  leave(): void {
    this.#turn?.end()
    if (this.#isAside) this.lease.count(1)
    this.lease?.release()
  }
}
