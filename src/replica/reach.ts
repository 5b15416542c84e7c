import { kinds } from './kinds'
import type { Mirror } from './mirror'
import { hasIdentity } from './values'

const NONE: readonly number[] = []

/** Noted until the shadow changes, so that a walk over rows that hold only primitives need not look at them. */
function childrenOf(mirror: Mirror, id: number): readonly number[] {
  const { children, ids } = mirror
  while (children.length <= id) children.push(undefined)
  if (!children[id]) {
    const { layout, values } = mirror.shadowOf(id)
    const isLeaf = kinds[layout.kind].binary || !values.some(hasIdentity)
    children[id] = isLeaf ? NONE : values.filter(hasIdentity).map((child) => ids.get(child)!)
  }
  return children[id]
}

/**
 * Walks the shadows from `start`. `enter` is asked once for each reference, and says whether to follow it; it must
 * refuse an object that it has seen.
 */
export function walk(mirror: Mirror, start: number, enter: (id: number) => boolean): void {
  const stack = [start]
  for (let id; (id = stack.pop()) !== undefined;) {
    for (const child of childrenOf(mirror, id)) {
      if (enter(child) && mirror.children[child] !== NONE) stack.push(child)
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
