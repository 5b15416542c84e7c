import { Copier } from '../../replica/copy'
import { search } from '../../replica/paths'
import type { Sender } from '../../replica/sender'
import type { Contents, Values } from '../../replica/types'
import { isObject, isRef, sameValues, toRaw } from '../../replica/values'
import { plainWriter } from '../../replica/writer'
import type { Replica } from '../sync/replica'
import type { Arguments } from './arguments'

type Fields = Record<string, unknown>

/**
 * Spreading leaves out what is not enumerable, and turns a getter into its value. The function made here gives a clone
 * such fields back, and tells whether it had to. Descriptors are slow to read, so a record is taken to be as ordinary
 * as the one before it if it has the same keys.
 */
function fieldRestorer(): (original: object, clone: object) => boolean {
  let ordinary: string[] = []
  return (original, clone) => {
    const keys = Object.getOwnPropertyNames(original)
    if (keys.length === Object.keys(clone).length && sameValues(keys, ordinary)) return false
    const special = Object.entries(Object.getOwnPropertyDescriptors(original)).filter(
      ([, field]) => !field.enumerable || !('value' in field),
    )
    Object.defineProperties(clone, Object.fromEntries(special))
    ordinary = special.length ? [] : keys
    return special.length > 0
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
  sender: Sender,
): Generator<void, Values> {
  const { reader, realm, ids } = mirror
  const { clones, records } = args
  const reactives = (reader.strip([...args.proxies], false) as object[]).filter((each) => !ids.has(each))
  // The search can cover the whole state, so it is made only for arguments that are reactive.
  const elsewhere = yield* search(reader, [...root.unpicked.values()], reactives)
  const isInState = (original: object): boolean => ids.has(original) || elsewhere.has(original)

  function contentsOf(original: object): Contents | undefined {
    if (isInState(original)) return undefined
    const clone = clones.get(original)
    return reader.read(clone ?? original, false, clone && isRef(clone) ? 'ref' : undefined)
  }
  const copier = new Copier(contentsOf, realm)
  for (const original of args.signals) copier.substitutes.set(original, signal)

  // The clone of a plain record is its copy, which saves reading and building each row once more.
  const copies: Fields[] = []
  const ordinary: object[] = []
  const restoreFields = fieldRestorer()
  for (let i = 0; i < records.length; i += 2) {
    const original = records[i]
    if (i % 512 === 510) yield
    if (
      isInState(original) ||
      clones.has(original) ||
      copier.substitutes.has(original) ||
      realm.isOpaque(original)
    )
      continue
    if (restoreFields(original, records[i + 1])) {
      clones.set(original, records[i + 1])
      continue
    }
    // A call that may be tried again needs its clones as they are.
    const copy = (mayRetry ? { ...records[i + 1] } : records[i + 1]) as Fields
    if (!reactives.length && !Object.getOwnPropertySymbols(copy).length) ordinary.push(copy)
    copier.substitutes.set(original, copy)
    copies.push(copy)
  }
  const copyOf = (value: unknown): unknown => copier.copy(isObject(value) ? toRaw(value) : value)
  for (let i = 0; i < copies.length; i++) {
    const copy = copies[i]
    if (i % 512 === 511) yield
    for (const key in copy) if (isObject(copy[key])) copy[key] = copyOf(copy[key])
  }
  const values = args.values.map(copyOf)
  yield* copier.finish(plainWriter)

  // The copy of a reactive object has its refs unwrapped too.
  for (const original of reactives)
    if (!isInState(original)) reader.proxies.set(copyOf(original) as object, {})
  for (let i = 0; i < ordinary.length; i++) {
    sender.idOf(ordinary[i], false, true)
    if (i % 512 === 511) yield
  }
  let all: Set<unknown> | undefined
  args.isCopy = (target) =>
    (all ??= new Set([...copies, ...Array.from(copier.copies.values(), (made) => made.target)])).has(target)
  return values
}
