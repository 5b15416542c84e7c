import { bufferOf, objectsIn } from '../protocol/cloneable'

/** How many of a result's objects are searched for buffers, so that a large result is not walked twice. */
const MAX_SEARCHED = 10_000

/** The buffers to move with a result, rather than copy. */
export function buffersIn(result: unknown): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>()
  let searched = 0
  for (const value of objectsIn(result)) {
    const buffer = bufferOf(value)
    // A view of a part shares its buffer with other data, as Node's small Buffers do.
    if (buffer instanceof ArrayBuffer && buffer.byteLength === (value as ArrayBuffer).byteLength) {
      buffers.add(buffer)
    }
    if (++searched === MAX_SEARCHED) break
  }
  return [...buffers]
}
