/** How each kind of container is compared, within what Immer's `applyPatches` can do to it. */
import type { Patch } from 'immer'
import { bodyOf, FIELD_SIZE, fieldsOf, HIDDEN } from '../replica/fields'
import { HOLE, type Contents, type KindName, type Values } from '../replica/types'
import { hasIdentity } from '../replica/values'
import type { Version } from './versions'

type Key = Patch['path'][number]

/** One entry of a container. With `compare`, both sides have it, and its two values may or may not differ. */
export interface Step {
  op: 'add' | 'remove' | 'compare'
  key: Key
  from?: unknown
  to?: unknown
}

/** A container on one side of a commit. */
export interface Side {
  contents: Contents
  version: Version
}

/** Gives the steps in the order to apply them, or undefined if the container must be replaced whole. */
type Compare = (
  from: Side,
  to: Side,
  isSettled: (from: unknown, to: unknown) => boolean,
) => Step[] | undefined

/** Immer moves every later item for each insertion or removal, so past this many a new array is quicker. */
const FEW = 32

function itemsOf({ contents, version }: Side): Values {
  return bodyOf(contents).map((item) => (item === HOLE ? undefined : version.unwrap(item)))
}

/** The enumerable data properties that have a name, which are those that Immer copies. */
export function propertiesOf({ contents, version }: Side): Map<Key, unknown> {
  const { keys } = contents.layout
  const properties = new Map<Key, unknown>()
  if (keys) {
    for (let i = 0; i < keys.length; i++) properties.set(keys[i], version.unwrap(contents.values[i]))
    return properties
  }
  const fields = fieldsOf(contents)
  for (let i = 0; i < fields.length; i += FIELD_SIZE) {
    const [key, value, flags] = [fields[i], fields[i + 1], fields[i + 2] as number]
    const isHidden = flags & HIDDEN
    if (typeof key === 'string' && !isHidden && !version.reader.realm.toAccessor(value, true))
      properties.set(key, version.unwrap(value))
  }
  return properties
}

function entriesOf(side: Side): Map<Key, unknown> {
  const items = itemsOf(side)
  const entries = new Map<Key, unknown>()
  for (let i = 0; i < items.length; i += 2) entries.set(items[i] as Key, items[i + 1])
  return entries
}

function compareByKey(
  from: Map<Key, unknown>,
  to: Map<Key, unknown>,
  isSettled: Parameters<Compare>[2],
): Step[] {
  const steps: Step[] = []
  for (const key of from.keys()) if (!to.has(key)) steps.push({ op: 'remove', key })
  for (const [key, value] of to) {
    if (!from.has(key)) steps.push({ op: 'add', key, to: value })
    else if (!isSettled(from.get(key), value))
      steps.push({ op: 'compare', key, from: from.get(key), to: value })
  }
  return steps
}

/** Whether removing keys and appending others gives the order of `to`. */
function keepsOrder(
  from: Iterable<unknown>,
  to: ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>,
): boolean {
  const wanted = to.keys()
  for (const key of from) if (to.has(key) && !Object.is(key, wanted.next().value)) return false
  return true
}

const record: Compare = (from, to, isSettled) => {
  const steps = compareByKey(propertiesOf(from), propertiesOf(to), isSettled)
  // Whoever applied a path with this key would write to a prototype.
  return steps.some(({ key }) => key === '__proto__') ? undefined : steps
}

const array: Compare = (fromSide, toSide, isSettled) => {
  const [from, to] = [itemsOf(fromSide), itemsOf(toSide)]
  let members: Set<unknown>[] | undefined
  const steps: Step[] = []
  let [i, key, shifts, replaced] = [0, 0, 0, 0]
  while (i < from.length && key < to.length && shifts <= FEW) {
    if (!Object.is(from[i], to[key])) {
      const [had, has] = (members ??= [new Set(from), new Set(to)])
      const [isGone, isNew] = [!has.has(from[i]), !had.has(to[key])]
      const surplus = from.length - i - (to.length - key)
      // Rows that come and go shift the rest. Numbers that are overwritten do not.
      const mayShift = hasIdentity(from[i]) || (isGone ? surplus > 0 : surplus < 0)
      if (isGone !== isNew && mayShift) {
        shifts++
        steps.push(isGone ? { op: 'remove', key } : { op: 'add', key, to: to[key] })
        if (isGone) i++
        else key++
        continue
      }
      replaced++
    }
    if (!isSettled(from[i], to[key])) steps.push({ op: 'compare', key, from: from[i], to: to[key] })
    i++
    key++
  }
  const [removed, added] = [from.length - i, to.length - key]
  if (shifts > FEW || replaced + removed + added > Math.max(FEW, to.length / 2)) return undefined
  for (let last = key + removed - 1; last >= key; last--) steps.push({ op: 'remove', key: last })
  for (; key < to.length; key++) steps.push({ op: 'add', key, to: to[key] })
  return steps
}

const map: Compare = (fromSide, toSide, isSettled) => {
  const [from, to] = [entriesOf(fromSide), entriesOf(toSide)]
  const steps = compareByKey(from, to, isSettled)
  const fitsPath = ({ key }: Step): boolean => typeof key === 'string' || typeof key === 'number'
  const keysAreSettled = [...to.keys()].every((key) => isSettled(key, key))
  return steps.every(fitsPath) && keysAreSettled && keepsOrder(from.keys(), to) ? steps : undefined
}

/** A path cannot lead into a Set, and Immer finds a member by its value, which a copied object does not match. */
const set: Compare = (fromSide, toSide) => {
  const [from, to] = [itemsOf(fromSide), itemsOf(toSide)]
  const [had, has] = [new Set(from), new Set(to)]
  if (from.some(hasIdentity) || to.some(hasIdentity) || !keepsOrder(had, has)) return undefined
  const steps: Step[] = []
  from.forEach((member, key) => has.has(member) || steps.push({ op: 'remove', key, to: member }))
  to.forEach((member, key) => had.has(member) || steps.push({ op: 'add', key, to: member }))
  return steps
}

/** The kinds that Immer drafts. Any other is replaced whole. */
export const containers: Partial<Record<KindName, Compare>> = { record, array, map, set }
