import { kinds } from './kinds'
import type { Mirror } from './mirror'
import { hasIdentity } from './values'

/**
 * Walks the shadows from `start`. `enter` is asked once for each reference, and says whether to follow it; it must
 * refuse an object that it has seen.
 */
export function walk(mirror: Mirror, start: number, enter: (id: number) => boolean): void {
  const stack = [start]
  for (let id; (id = stack.pop()) !== undefined;) {
    const layout = mirror.layouts[id]!
    if (!layout.keys && kinds[layout.kind].binary) continue
    const values = mirror.shadows[id]!
    for (let i = 0; i < values.length; i++) {
      if (!hasIdentity(values[i])) continue
      const child = mirror.ids.get(values[i])!
      if (enter(child)) stack.push(child)
    }
  }
}

/** The ids that `root` does not lead to. */
export function unreachable(mirror: Mirror, root: number): number[] {
  const reached = new Uint8Array(mirror.targets.length)
  reached[root] = 1
  walk(mirror, root, (id) => !reached[id] && !!(reached[id] = 1))
  const ids: number[] = []
  for (let id = 0; id < reached.length; id++) if (!reached[id] && mirror.layouts[id]) ids.push(id)
  return ids
}
