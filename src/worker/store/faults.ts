/**
 * Remembers the first error that the library threw into the user's code. Plain code never meets those errors, so a
 * `catch` that swallowed one would go on to write a wrong state. The call fails whether it is caught or not.
 */
export class Faults {
  #first: unknown

  get first(): unknown {
    return this.#first
  }

  raise(error: unknown): never {
    this.#first ??= error
    throw error
  }

  clear(): void {
    this.#first = undefined
  }

  /** Returns the first fault of `steps`, which does not count for the call. */
  during(steps: () => void): unknown {
    const outer = this.#first
    this.clear()
    try {
      steps()
      return this.#first
    } finally {
      this.#first = outer
    }
  }
}
