import { Copier } from '../../replica/copy'
import { search } from '../../replica/paths'
import type { Values } from '../../replica/types'
import { isObject, toRaw } from '../../replica/values'
import { plainWriter } from '../../replica/writer'
import type { Replica } from '../sync/replica'
import type { Arguments } from './arguments'

type Fields = Record<string, unknown>

/** Cloning by spreading leaves out what is not enumerable. */
function addHiddenFields(original: object, clone: object): void {
  const keys = Object.getOwnPropertyNames(original)
  if (keys.length === Object.keys(clone).length) return
  for (const key of keys) {
    const field = Object.getOwnPropertyDescriptor(original, key)!
    if (!field.enumerable) Object.defineProperty(clone, key, field)
  }
}

/**
 * The arguments to send: objects of the state as themselves, and copies of the others. What cannot cross goes as
 * itself too, and so becomes a placeholder, which is an error only if the action uses it.
 *
 * @param signal Goes in place of each `AbortSignal`.
 */
export function* copyArguments(
  args: Arguments,
  { mirror, root }: Replica,
  signal: AbortSignal,
  mayRetry: boolean,
): Generator<void, Values> {
  const { reader, ids } = mirror
  const { noted, cloned } = args
  // The search can cover the whole state, so it is made only for arguments that are reactive.
  const isSuspect = (each: object): boolean => reader.proxies.has(each) && !ids.has(each)
  const suspects = root.unpicked.size ? [...noted.keys(), ...cloned].filter(isSuspect) : []
  const elsewhere = yield* search(reader, [...root.unpicked.values()], suspects)
  const isInState = (original: object): boolean => ids.has(original) || elsewhere.has(original)

  const copier = new Copier(
    (original) => (isInState(original) ? undefined : (noted.get(original) ?? reader.read(original, false))),
    reader.realm,
  )
  for (const original of args.signals) copier.substitutes.set(original, signal)
  const clones: Fields[] = []
  for (let i = 0; i < cloned.length; i += 2) {
    const [original, clone] = [cloned[i], cloned[i + 1] as Fields]
    if (i % 512 === 510) yield
    if (isInState(original) || noted.has(original) || copier.substitutes.has(original)) continue
    // A call that may be tried again needs its clones as they are.
    const copy = mayRetry ? { ...clone } : clone
    addHiddenFields(original, copy)
    copier.substitutes.set(original, copy)
    clones.push(copy)
  }
  for (let i = 0; i < clones.length; i++) {
    const clone = clones[i]
    if (i % 512 === 511) yield
    for (const key in clone) if (isObject(clone[key])) clone[key] = copier.copy(toRaw(clone[key]))
  }
  const values = args.values.map((value) => copier.copy(value))
  yield* copier.finish(plainWriter)

  for (const [original, { target }] of copier.copies) {
    // The copy of a reactive object has its refs unwrapped too.
    if (reader.proxies.has(original)) reader.proxies.set(target, {})
  }
  let copies: Set<unknown> | undefined
  args.isCopy = (target) =>
    (copies ??= new Set([...clones, ...Array.from(copier.copies.values(), (made) => made.target)])).has(
      target,
    )
  return values
}
