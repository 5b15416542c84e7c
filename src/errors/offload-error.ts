/** What kind of fault an {@link OffloadError} reports. docs/errors.md explains each code. */
export type OffloadErrorCode =
  'INVALID_CALL' | 'NOT_CLONEABLE' | 'MISSING_SCOPE' | 'CONFLICT' | 'WORKER_FAILED' | 'LIMIT'

/** An error of the library itself. Its message says what happened, where, and the fix. */
export class OffloadError extends Error {
  override name = 'OffloadError'
  /** The kind of fault. Test this, not the message. */
  declare readonly code: OffloadErrorCode
  /** The id of the store, when the fault arose in a store action. */
  declare store?: string
  /** The name of that action. */
  declare action?: string
  /** Where the value at fault is, such as `rows[3].total`. */
  declare path?: string

  constructor(code: OffloadErrorCode, message: string, details?: { path?: string; cause?: unknown }) {
    super(message, details)
    this.code = code
    if (details?.path !== undefined) this.path = details.path
  }
}
