import { Copier } from '../replica/copy'
import { FIELD_SIZE, fieldOf, fieldsOf, withFields } from '../replica/fields'
import { kinds } from '../replica/kinds'
import type { Reader } from '../replica/reader'
import { atOnce } from '../replica/steps'
import type { Change, Contents, Values } from '../replica/types'
import { isObject, isRef, toRaw } from '../replica/values'
import { plainWriter } from '../replica/writer'
import type { PendingCommit } from '../store'

/** A narrowed search gives up after this many objects, since a changed one need not be in the state. */
const MAX_NARROW_READS = 2000

/** The state as it is on one side of a commit. It can be read only until the commit is written. */
export class Version {
  /** @param changed What the objects that the commit changes hold on this side. */
  constructor(
    readonly reader: Reader,
    readonly changed: ReadonlyMap<object, Contents>,
  ) {}

  read(target: object): Contents {
    return this.changed.get(target) ?? this.reader.read(target, true)
  }

  /** The items of a list that the commit leaves as it is, read only as far as they are asked for. */
  *itemsOf(list: unknown[]): Generator<unknown> {
    for (const item of list) yield isObject(item) ? toRaw(item) : item
  }

  isUnchangedList(value: unknown): value is unknown[] {
    return (
      Array.isArray(value) && Object.getPrototypeOf(value) === Array.prototype && !this.changed.has(value)
    )
  }

  /** What a ref holds; any other value as it is. Patches know no refs. */
  unwrap(value: unknown): unknown {
    for (let seen: Set<unknown> | undefined; isRef(value) && !seen?.has(value);) {
      const { layout, values } = this.read(value as object)
      if (layout.kind === 'opaque') break
      const held = layout.kind === 'fieldRef' ? this.#fieldOf(values) : values[0]
      if (isRef(held)) (seen ??= new Set()).add(value)
      value = held
    }
    return value
  }

  #fieldOf([owner, key, fallback]: Values): unknown {
    const held = isRef(owner) ? owner : fieldOf(this.read(owner as object), key)
    return held === undefined ? fallback : held
  }

  /** Deep copies, which share with the store only what cannot be copied. */
  snapshot(values: Values): Values {
    const copier = new Copier((original) => {
      const { layout, values } = this.read(original)
      return { layout, values: kinds[layout.kind].binary ? values : values.map((each) => this.unwrap(each)) }
    }, this.reader.realm)
    const copies = values.map((value) => copier.copy(value))
    atOnce(copier.finish(plainWriter))
    return copies
  }
}

function byKey(contents: Contents): Map<unknown, Values> {
  const fields = fieldsOf(contents)
  const found = new Map<unknown, Values>()
  for (let i = 0; i < fields.length; i += FIELD_SIZE) found.set(fields[i], fields.slice(i, i + FIELD_SIZE))
  return found
}

/** Widens the change to the state object, which covers only the keys that were sent, to all its keys. */
function withAllKeys({ target, from, to }: Change, reader: Reader): Change {
  const now = reader.read(target, true)
  const [all, before, after] = [now, from, to].map(byKey)
  for (const key of before.keys()) if (!after.has(key)) all.delete(key)
  for (const [key, field] of after) {
    if (!before.has(key) || !Object.is(before.get(key)![1], field[1])) all.set(key, field)
  }
  const layout = { ...now.layout, keys: undefined, tail: all.size > 0 }
  return { target, from: now, to: { layout, values: withFields([], [...all.values()].flat()) } }
}

/** Both sides of a commit, and the part of the state in which they can differ. */
export class Versions {
  readonly before: Version
  readonly after: Version
  /** The objects that change, and all that lead to one. */
  readonly affected: Set<unknown>
  /** How many values the state and the changes hold. */
  size = 0

  /** @param leadsOn Narrows the search to these objects, and ends it at the first path to each change. */
  constructor(
    { state, mirror: { reader }, changes }: PendingCommit,
    readonly root: object,
    leadsOn?: (target: object) => boolean,
  ) {
    const [before, after] = [new Map<object, Contents>(), new Map<object, Contents>()]
    for (const change of changes()) {
      const { target, from, to } = change.target === state ? withAllKeys(change, reader) : change
      before.set(target, from)
      after.set(target, to)
      this.size += to.values.length
    }
    this.before = new Version(reader, before)
    this.after = new Version(reader, after)

    const holders = this.#findHolders(before, leadsOn)
    // The state of a Vuex module comes in a holder that is no part of the store. A new one goes to the parent.
    if (before.has(state) && !holders.has(state)) {
      const [old, now] = [before, after].map((side) => byKey(side.get(state)!))
      for (const [key, [, was]] of old) {
        const parent = holders.get(was)?.[0] as object | undefined
        if (!parent || !now.has(key)) continue
        const { layout, values } = this.after.read(parent)
        before.set(parent, this.before.read(parent))
        after.set(parent, {
          layout,
          values: values.map((value) => (value === was ? now.get(key)![1] : value)),
        })
      }
    }
    this.affected = new Set(before.keys())
    for (const target of this.affected)
      for (const holder of holders.get(target) ?? []) this.affected.add(holder)
  }

  #valuesOf(holder: object): Values {
    const { layout, values } = this.before.read(holder)
    return kinds[layout.kind].binary ? [] : values
  }

  /** Changes are addressed by object, so only a walk of the whole state finds every path to them. */
  #findHolders(
    changed: ReadonlyMap<object, Contents>,
    leadsOn?: (target: object) => boolean,
  ): Map<unknown, unknown[]> {
    let [unfound, reads] = [changed.size - +changed.has(this.root), 0]
    const holders = new Map<unknown, unknown[]>([[this.root, []]])
    for (const holder of holders.keys()) {
      if (leadsOn && (!unfound || ++reads > MAX_NARROW_READS)) break
      const list = leadsOn && this.before.isUnchangedList(holder) && this.before.itemsOf(holder)
      for (const value of list || this.#valuesOf(holder as object)) {
        this.size++
        if (!isObject(value) || (leadsOn && !changed.has(value) && !leadsOn(value))) continue
        const known = holders.get(value)
        if (known) known.push(holder)
        else holders.set(value, [holder])
        if (leadsOn && !known && changed.has(value) && !--unfound) break
      }
    }
    return holders
  }
}
