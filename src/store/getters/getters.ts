import { Getter, type GetterOwner, type GetterSource } from './getter'

/** The getters of a call that has no action. */
export interface GetterRound {
  getters: Getter[]
  /** Each shows one result. The round runs them together, unless a commit has had to take them along. */
  landings: (() => void)[]
}

/** The offloaded getters of one store. One round of computing runs at a time, so a burst of writes makes few. */
export class Getters implements GetterOwner {
  readonly all = new Map<string, Getter>()

  #isRefreshing = false
  #isDisposed = false
  #waiters: (() => void)[] = []

  /** @param computeRound Has workers compute the getters that ask for it. */
  constructor(readonly computeRound: () => Promise<void>) {}

  get asking(): Getter[] {
    return [...this.all.values()].filter(({ isAsking }) => isAsking)
  }

  /** The getter of this name, with the newer of its code and `source`. */
  use(name: string, source: GetterSource): Getter {
    const getter = this.all.get(name) ?? this.all.set(name, new Getter(source, this)).get(name)!
    if (this.#isDisposed) getter.refuse()
    else getter.adopt(source)
    return getter
  }

  /** For a getter that has left the store, or is no longer offloaded. */
  remove(name: string): void {
    this.all.get(name)?.refuse()
    this.all.delete(name)
    this.noteResult()
  }

  refresh(): void {
    if (this.#isRefreshing) return
    this.#isRefreshing = true
    // The round starts after the writes of this tick, and after Vue has asked for all that it renders.
    void Promise.resolve()
      .then(this.computeRound)
      .catch((error) => this.asking.forEach((getter) => getter.refuse(error)))
      .finally(() => {
        this.#isRefreshing = false
        if (this.asking.length) this.refresh()
        this.noteResult()
      })
  }

  nextResult(): Promise<void> {
    return new Promise((resolve) => this.#waiters.push(resolve))
  }

  noteResult(): void {
    for (const resolve of this.#waiters.splice(0)) resolve()
  }

  dispose(): void {
    this.#isDisposed = true
    for (const getter of this.all.values()) getter.refuse()
    this.noteResult()
  }
}
