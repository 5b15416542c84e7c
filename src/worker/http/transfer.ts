/**
 * The buffers to move with a result: the result itself, or its own fields, as in `{ times, values }`.
 * Searching all of a large result would cost more than copying what is missed.
 */
export function buffersIn(data: unknown): ArrayBuffer[] {
  const isRecord = (data as object | null | undefined)?.constructor === Object
  const buffers = (isRecord ? Object.values(data as object) : [data])
    .map((value) => (ArrayBuffer.isView(value) ? value.buffer : value))
    .filter((value) => value instanceof ArrayBuffer)
  return [...new Set(buffers)]
}
