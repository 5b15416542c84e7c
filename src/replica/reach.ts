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

/** The ids of all objects that lead to one of `ids`. */
export function holdersOf(mirror: Mirror, ids: Iterable<number>): Set<number> {
  const size = mirror.targets.length
  const isWanted = new Uint8Array(size)
  const holders = new Set<number>()
  for (const id of ids) isWanted[id] = 1
  if (!isWanted.includes(1)) return holders
  // The references between containers, as a linked list for each child, which spares an array for each.
  const last = new Int32Array(size)
  const references = [0, 0]
  for (let id = 0; id < size; id++) {
    const children = mirror.layouts[id] ? childrenOf(mirror, id) : NONE
    let holdsOne = false
    for (const child of children) {
      if (isWanted[child]) holdsOne = true
      else if (childrenOf(mirror, child) !== NONE) last[child] = references.push(id, last[child]) - 2
    }
    if (holdsOne) holders.add(id)
  }
  for (const id of holders) for (let at = last[id]; at; at = references[at + 1]) holders.add(references[at])
  return holders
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
