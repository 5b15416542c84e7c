import type { Referee, Values } from './types'
import { commonPrefix, isObject, sameValues } from './values'

/** Whether the items that `list` shares with `base` are in another order. */
function isReordered(base: Values, list: Values, inBase: Set<unknown>): boolean {
  const inList = new Set(list)
  return !sameValues(
    base.filter((item) => inList.has(item)),
    list.filter((item) => inBase.has(item)),
  )
}

/** The order of `lead`, with the insertions and removals of `other` on top. */
function overlay(inBase: Set<unknown>, lead: Values, other: Values): Values {
  const inLead = new Set(lead)
  const inOther = new Set(other)
  const start = {}
  // An insertion follows the item that it followed in `other`. One at the very end stays at the end.
  const followers = new Map<unknown, Values>()
  const appendedFrom = other.findLastIndex((item) => inBase.has(item)) + 1
  const appended: Values = []
  let anchor: unknown = start
  other.forEach((item, index) => {
    if (inLead.has(item)) {
      if (inBase.has(item)) anchor = item
    } else if (inBase.has(item)) return
    else if (index >= appendedFrom) appended.push(item)
    else (followers.get(anchor) ?? followers.set(anchor, []).get(anchor)!).push(item)
  })
  const merged: Values = followers.get(start) ?? []
  for (const item of lead) {
    if (inOther.has(item) || !inBase.has(item)) merged.push(item)
    for (const follower of followers.get(item) ?? []) merged.push(follower)
  }
  return merged.concat(appended)
}

/** Merges lists in which no item stands twice: rows, the members of a Set, the keys of a Map. */
export function mergeOrder(base: Values, main: Values, worker: Values, referee: Referee): Values {
  const inBase = new Set(base)
  const mainLeads =
    isReordered(base, main, inBase) && !(isReordered(base, worker, inBase) && referee.workerWins(''))
  return mainLeads ? overlay(inBase, main, worker) : overlay(inBase, worker, main)
}

/** Merges a Set, or an array of distinct objects. */
export function mergeMembers(base: Values, main: Values, worker: Values, referee: Referee): Values {
  const [inBase, inMain, inWorker] = [new Set(base), new Set(main), new Set(worker)]
  const removedByWorker = base.filter((item) => !inWorker.has(item))
  // What the action inserted may be copies of what it removed. Merging could then bring back a row that the main
  // thread deleted, or show one twice.
  if (worker.some((item) => isObject(item) && !inBase.has(item))) {
    const contested = removedByWorker.find(
      (item) => isObject(item) && (!inMain.has(item) || referee.pinned.has(item)),
    )
    if (contested) return referee.workerWins(`[${base.indexOf(contested)}]`) ? worker : main
  }
  // Without a pinned item in the base, the main thread seems to have inserted it, so it stays.
  const unpinned = base.filter((item) => inWorker.has(item) || !referee.pinned.has(item))
  return mergeOrder(unpinned, main, worker, referee)
}

/** Merges lists of one length place by place. */
export function mergeSlots(
  base: Values,
  main: Values,
  worker: Values,
  referee: Referee,
  step: (index: number) => string,
): Values {
  return base.map((was, index) => {
    if (Object.is(was, worker[index]) || referee.pinned.has(main[index])) return main[index]
    return Object.is(was, main[index]) || referee.workerWins(step(index)) ? worker[index] : main[index]
  })
}

const holdsDistinctObjects = (list: Values): boolean =>
  list.every(isObject) && new Set(list).size === list.length

/** Whether `list` has values of `base` in other places, as after a sort or a shift. Indexes then mean nothing. */
function hasMoved(base: Values, list: Values): boolean {
  const overwritten = new Set(base.filter((was, index) => !Object.is(was, list[index])))
  return list.some((item, index) => !Object.is(item, base[index]) && overwritten.has(item))
}

export function mergeArray(base: Values, main: Values, worker: Values, referee: Referee): Values {
  if ([base, main, worker].every(holdsDistinctObjects)) return mergeMembers(base, main, worker, referee)

  // Other values have no identity to follow. Appending commutes with anything; other edits merge by index.
  const inWorker = new Set(worker)
  if (main.some((item) => referee.pinned.has(item) && !inWorker.has(item))) return main
  if (commonPrefix(base, main) === base.length) return worker.concat(main.slice(base.length))
  if (commonPrefix(base, worker) === base.length) return main.concat(worker.slice(base.length))
  const inPlace = (list: Values): boolean => list.length === base.length && !hasMoved(base, list)
  if (inPlace(main) && inPlace(worker))
    return mergeSlots(base, main, worker, referee, (index) => `[${index}]`)
  return referee.workerWins('') ? worker : main
}
