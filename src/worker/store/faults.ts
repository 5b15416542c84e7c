/**
 * Remembers the first error that the library threw into an action. Plain code never meets those errors, so a
 * `catch` that swallowed one would go on to write a wrong state. The call fails whether it is caught or not.
 */
export class Faults {
  first: unknown

  raise(error: unknown): never {
    this.first ??= error
    throw error
  }
}
