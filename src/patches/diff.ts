import type { Patch } from 'immer'
import { NULL_CLASS } from '../replica/classes'
import { FROZEN } from '../replica/types'
import { isObject } from '../replica/values'
import { containers, type Step } from './containers'
import type { Version, Versions } from './versions'

/**
 * Paths can outnumber the objects without bound: each level of shared objects doubles them. Past this much work for
 * each value in the state, whole state keys are replaced instead.
 */
const WORK_PER_VALUE = 16
const FREE_WORK = 100_000

/** For the start of the patches, a changed container with more values than this is not compared, but replaced. */
const LONG = 10_000

/** A container that is being walked. */
interface Frame {
  /** Set if it is one object on both sides. */
  target: unknown
  steps: Iterator<Step, undefined>
}

/**
 * The patches that lead from one version to the other. Their values are objects of the store, to be read through `to`.
 *
 * @param most Stops at this many.
 */
export function diff(versions: Versions, from: Version, to: Version, most = Infinity): Patch[] {
  const { root, affected, size } = versions
  const isSettled = (a: unknown, b: unknown): boolean => Object.is(a, b) && !(isObject(a) && affected.has(a))
  let work = 0

  function* stepsThrough(list: unknown[]): Generator<Step, undefined> {
    let key = 0
    for (const item of from.itemsOf(list)) {
      const [a, b] = [from.unwrap(item), to.unwrap(item)]
      work++
      if (!isSettled(a, b)) yield { op: 'compare', key, from: a, to: b }
      key++
    }
  }

  function stepsInto(a: unknown, b: unknown): Iterator<Step, undefined> | undefined {
    // A walk that stops early must not have read a long list to its end.
    if (most < Infinity && a === b && from.isUnchangedList(a)) return stepsThrough(a)
    if (!isObject(a) || !isObject(b)) return undefined
    const [before, after] = [from.read(a), to.read(b)]
    const layouts = [before.layout, after.layout]
    if (most < Infinity && Math.max(before.values.length, after.values.length) > LONG && from.changed.has(a))
      return undefined
    work += before.values.length + after.values.length
    // Frozen data changes by being copied, so there a new object is the next version of the old one.
    if (a !== b && layouts.some(({ kind, lock }) => lock !== FROZEN || kind !== after.layout.kind))
      return undefined
    // Immer does not draft a class instance, and would write into the original.
    if (a !== root && layouts.some(({ type }) => type && type.name !== NULL_CLASS.name)) return undefined
    const compare = containers[after.layout.kind]
    return compare?.(
      { contents: before, version: from },
      { contents: after, version: to },
      isSettled,
    )?.values()
  }

  /** Gives up, with undefined, if it has too much work. */
  function walk(isDeep: boolean): Patch[] | undefined {
    const first = stepsInto(root, root)
    if (!first) return [{ op: 'replace', path: [], value: root }]
    const patches: Patch[] = []
    const frames: Frame[] = [{ target: root, steps: first }]
    const entered = new Set<unknown>([root])
    const path: Patch['path'] = []
    while (frames.length && patches.length < most) {
      if (isDeep && work > size * WORK_PER_VALUE + FREE_WORK) return undefined
      const step = frames.at(-1)!.steps.next().value
      if (!step) {
        entered.delete(frames.pop()!.target)
        path.pop()
        continue
      }
      const { op, key, to: value } = step
      if (op === 'compare') {
        const target = step.from === value ? value : undefined
        // A cycle. The object has its patches under the shorter path.
        if (target && entered.has(target)) continue
        // Immer refuses a path that leads through "constructor".
        const steps = isDeep && key !== 'constructor' && key !== '__proto__' && stepsInto(step.from, value)
        if (steps) {
          frames.push({ target, steps })
          entered.add(target)
          path.push(key)
          continue
        }
      }
      work += path.length
      const patch: Patch = { op: op === 'compare' ? 'replace' : op, path: [...path, key] }
      patches.push('to' in step ? { ...patch, value } : patch)
    }
    return patches
  }

  return walk(true) ?? walk(false)!
}
