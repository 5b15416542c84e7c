import { partNotLoaded } from '../errors/store'

/** Loads a part of the library that is not needed for the first paint. A failure is not remembered. */
export function loadPart<Part>(load: () => Promise<Part>): Promise<Part> {
  return load().catch((cause) => Promise.reject(partNotLoaded(cause)))
}
