/** How long the page works before it lets other code in, in ms. */
const SLICE = 2

const MANY_OBJECTS = 1000

/**
 * The one place where a call's work on the page is cut into slices. Steps yield wherever they could pause, and know
 * nothing of time. Jobs that follow each other share a slice.
 */
export class Slices {
  /** How often other code has been let in. */
  pauses = 0

  #used = 0
  /** A message makes a new task without the 4 ms floor of timers, or their throttling in a background tab. */
  #channel: MessageChannel | undefined

  /** @param cost Has the time of each slice added to it. */
  constructor(readonly cost: { ms: number }) {}

  async run<Result>(steps: Generator<void, Result>): Promise<Result> {
    for (;;) {
      if (this.#used > SLICE) await this.#pause()
      const step = this.atOnce(() => {
        const deadline = performance.now() + SLICE - this.#used
        let next
        do next = steps.next()
        while (!next.done && performance.now() <= deadline)
        return next
      })
      if (step.done) return step.value
    }
  }

  /** Runs work that must see the state of one moment. */
  atOnce<Result>(work: () => Result): Result {
    const start = performance.now()
    try {
      return work()
    } finally {
      const spent = performance.now() - start
      this.#used += spent
      this.cost.ms += spent
    }
  }

  /** Gives work on many objects that cannot be sliced a task of its own, rather than the tail of a slice. */
  async pauseBefore(objects: number): Promise<void> {
    if (objects > MANY_OBJECTS) await this.#pause()
  }

  async #pause(): Promise<void> {
    const { port1, port2 } = (this.#channel ??= new MessageChannel())
    // The ports take turns, since Node.js handles up to 1,000 messages of one port before it does anything else.
    const [from, to] = this.pauses++ % 2 ? [port1, port2] : [port2, port1]
    await new Promise((resolve) => {
      to.onmessage = resolve
      from.postMessage(0)
    })
    this.#used = 0
  }

  close(): void {
    this.#channel?.port1.close()
  }
}
