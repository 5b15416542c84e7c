/** Tells whether a commit has changed what was read or written. It runs no getter of the app, and tracks nothing. */
import { isRef, isShallow, toRaw } from 'vue'
import { isComputed } from '../../reactivity/refs'
import type { PendingCommit } from '../../store'
import { gettersBehind } from './accesses'

/** A field of a raw object, or the `value` of a ref or a computed. */
export interface Place {
  target: object
  key: PropertyKey
}

/** Vue 3.5's list of what a computed has read. Each entry counts the writes to it. */
interface Link {
  dep: { version: number; computed?: object }
  nextDep?: Link
}

const MAX_LINKS = 20_000

/** Vue 3.6 counts no writes, and sets one of these flags on the computed. */
const OUTDATED = 16 | 32

/** A number that grows with each write to something that a computed has read. */
function versionOf(computed: object): number {
  const computeds = new Set([computed])
  let [version, links] = [0, 0]
  for (const each of computeds) {
    for (let link = (each as { deps?: Link }).deps; link && links++ < MAX_LINKS; link = link.nextDep) {
      if (link.dep.computed) computeds.add(link.dep.computed)
      else version += link.dep.version
    }
  }
  return version
}

const fieldOf = (target: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(target, key)?.value
const unwrap = (held: unknown): unknown => toRaw(isRef(held) ? fieldOf(held, '_value') : held)

function peek({ target, key }: Place): unknown[] {
  const getters = gettersBehind.get(target)
  if (getters) return [...getters].map(({ phase, result }) => (phase === 'current' ? result : undefined))
  if (isComputed(target)) return [versionOf(target), Number(fieldOf(target, 'flags')) & OUTDATED]
  if (isRef(target)) return [unwrap(target)]
  // A method reads the items of the raw array, unheard.
  if (Array.isArray(target) && key !== 'length' && key in Array.prototype) return target.slice()
  return [toRaw(fieldOf(target, key))]
}

/** What each place holds now. A place that comes up again shares its list. */
export function peekAll(places: Place[]): unknown[][] {
  const found: unknown[][] = []
  for (const place of places) {
    const first = places.findIndex(({ target, key }) => target === place.target && key === place.key)
    found.push(found[first] ?? peek(place))
  }
  return found
}

/** Whether it holds a changed value of the state whose insides are read unheard. */
function isChangedInside({ target }: Place, [value]: unknown[], { state, keys }: PendingCommit): boolean {
  const isUnheard = value instanceof Map || value instanceof Set || ArrayBuffer.isView(value)
  return (
    (isUnheard || (isRef(target) && isShallow(target))) &&
    keys.some((key) => unwrap(fieldOf(state, key)) === value)
  )
}

/** @param before What `peekAll` gave before the commit, for the places that there were then. */
export function changedAmong<Each extends Place>(
  places: Each[],
  before: unknown[][],
  commit: PendingCommit,
): Each[] {
  const known = places.slice(0, before.length)
  const after = peekAll(known)
  const differs = (old: unknown[], now = after[before.indexOf(old)]): boolean =>
    old.length !== now.length || old.some((item, at) => !Object.is(item, now[at]))
  const changed = new Set([...new Set(before)].filter((old) => differs(old)))
  return known.filter((place, at) => changed.has(before[at]) || isChangedInside(place, before[at], commit))
}

export function nameOf({ target, key }: Place, state: object): string {
  const holds = (name: string): boolean =>
    [fieldOf(state, name), unwrap(fieldOf(state, name))].includes(target)
  const name = Array.isArray(target) || isRef(target) ? Object.keys(state).find(holds) : String(key)
  return name ? `"${name}"` : 'a value'
}
