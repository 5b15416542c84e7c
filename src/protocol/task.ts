/** An action's link to its own call. On the main thread it is present and does nothing. */
export interface OffloadTask {
  /** Aborts when the call is cancelled or times out. A synchronous loop does not see it; it is terminated. */
  readonly signal: AbortSignal
  /** Sets `progress` in the action's status. Cheap enough to call in a loop. */
  progress(value: number): void
  /** Writes what has changed so far, takes in the main thread's edits, and carries on. Await it. */
  commit(): Promise<void>
}
