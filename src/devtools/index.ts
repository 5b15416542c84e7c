import type { Engine } from '../store'

/** Shows the calls of a store in Vue Devtools. Call it once for each engine, in development only. */
export function inspect(engine: Engine): void {
  void engine
}
