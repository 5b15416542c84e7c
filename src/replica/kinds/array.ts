import { arrayTooLong } from '../../errors/state'
import { bareList } from '../lazy'
import { HOLE, type Kind } from '../types'
import { commonPrefix, isIndexKey } from '../values'
import { readItems, sameItems, sameItemsInSteps } from './items'

/** Guards against a sparse array with one huge index, whose holes would exhaust the memory. */
const MAX_LENGTH = 30_000_000

/** Up to this many changed items are written one by one, which wakes only the watchers of those items. */
const FEW = 1000

/** Listing the keys of a long array makes a string of each index; counting its values does not. */
export function hasOnlyItems(list: unknown[]): boolean {
  const target = bareList(list)
  let items = target.length
  if (items > MAX_LENGTH) throw arrayTooLong(items, MAX_LENGTH)
  if (target.includes(undefined)) for (let i = 0; i < target.length; i++) if (!(i in target)) items--
  return Object.values(target).length === items
}

export const array: Kind<unknown[]> = {
  create: () => [],
  step: (_values, index) => `[${index}]`,

  read: readItems,

  fieldKeys: (target) => (hasOnlyItems(target) ? [] : Object.keys(target).filter((key) => !isIndexKey(key))),

  same: (target, values, { tail }) => !tail && sameItems(bareList(target), values) && hasOnlyItems(target),

  *sameInSteps(target, values, { tail }) {
    return !tail && (yield* sameItemsInSteps(bareList(target), values)) && hasOnlyItems(target)
  },

  write(target, from, to, writer, hold) {
    const start = commonPrefix(from, to)
    const view = writer.view(target)
    if (from.length === to.length) {
      const most = Object.isExtensible(target) ? FEW : Infinity
      const changed: number[] = []
      for (let i = start; i < to.length && changed.length <= most; i++) {
        if (!Object.is(from[i], to[i])) changed.push(i)
      }
      // Vue does not count filling a hole as a new key.
      if (changed.length <= most && (most > FEW || changed.every((i) => from[i] !== HOLE))) {
        for (const i of changed) {
          if (to[i] === HOLE) delete view[i]
          else view[i] = hold(to[i])
        }
        return
      }
    }
    if (!Object.isExtensible(target)) {
      // It could not grow back after a cut.
      view.length = to.length
      return this.write!(
        target,
        from.slice(0, to.length).concat(Array(Math.max(to.length - from.length, 0)).fill(HOLE)),
        to,
        writer,
        hold,
      )
    }
    // One cut through the view wakes the watchers of the length, of iteration and of every later index. The
    // items then go in raw, which is many times quicker than a proxy trap for each.
    if (view !== target && start === target.length) target.length++
    view.length = start
    // Sized first, so that it need not grow in steps. `Object.is` reads no row, as in `compareItems`.
    target.length = to.length
    for (let i = start; i < to.length; i++) if (!Object.is(to[i], HOLE)) target[i] = hold(to[i])
  },
}
