import type { Commit, Field } from '../../protocol/store'
import { FIELD_SIZE, fieldOf, fieldsOf } from '../../replica/fields'
import { kinds } from '../../replica/kinds'
import { ROOT, type Mirror } from '../../replica/mirror'
import { holdersOf, walk } from '../../replica/reach'
import { Sender } from '../../replica/sender'
import { atOnce } from '../../replica/steps'
import { EXTENSIBLE, type Contents, type Layout, type Values } from '../../replica/types'
import { inPieces, transferOf, type Part } from '../../replica/wire'
import type { Replica } from './replica'

type Changes = Pick<Commit, 'parts' | 'dropped' | 'released' | 'holders' | 'keys' | 'triggered'>

/** What a comparison must look for besides new values. */
export interface Suspicions {
  /** A symbol or a non-enumerable key. */
  hiddenKeys: boolean
  /** The objects in which a field may have been redefined. */
  redefined: Iterable<unknown>
}

export function transferOfCommit({ parts, dropped, released, holders, getters }: Commit): ArrayBuffer[] {
  const inputs = getters.flatMap(({ inputs }) => inputs?.objects ?? [])
  return [
    ...parts.flatMap(transferOf),
    ...[dropped, released, holders, ...inputs].map(({ buffer }) => buffer),
  ]
}

const keysOf = (contents: Contents): unknown[] =>
  fieldsOf(contents).filter((_value, i) => i % FIELD_SIZE === 0)

/** Encodes one commit: the changes to a replica, and lists of other values. Full parts go ahead. */
export class CommitEncoder {
  readonly mirror: Mirror

  #sender: Sender
  #changed = new Uint8Array()
  #holders = new Set<number>()
  #keys: string[] = []
  #deepLayouts = new Map<Layout, Layout>()
  #triggered: number[] = []
  #passed: number[] = []

  constructor(
    readonly replica: Replica,
    readonly sendAhead: (part: Part) => void,
  ) {
    this.#sender = new Sender((this.mirror = replica.mirror), true)
  }

  /** Compares the replica with its shadows, and returns whether anything differs. Once for each commit. */
  addChanges({ hiddenKeys, redefined }: Suspicions): boolean {
    const { mirror } = this
    const sender = this.#sender
    const { detached } = this.replica
    const joined: number[] = []
    if (detached.size) sender.onReference = (id, deep) => void (deep && detached.has(id) && joined.push(id))
    for (const target of [...redefined]) this.#addRedefined(target as object)
    atOnce(sender.scan(hiddenKeys || mirror.hasSymbols, () => this.#flush()))
    this.#drain()
    for (const id of joined) this.#deepen(id)
    sender.onReference = undefined

    const changed = sender.changed.map(({ id }) => id)
    for (let i = 0; i < sender.edited.length; i += 2) changed.push(sender.edited[i])
    if (!changed.length) return false
    this.replica.detached.note(
      false,
      sender.changed.map(({ id, from }) => ({ from, to: mirror.shadowOf(id) })),
    )
    this.#changed = new Uint8Array(mirror.targets.length)
    for (const id of changed) this.#changed[id] = 1
    this.#holders = holdersOf(mirror, changed)
    const keys = new Set([this.#before(ROOT), mirror.shadowOf(ROOT)].flatMap(keysOf) as string[])
    this.#keys = [...keys].filter((key) => this.hasChanged({ id: ROOT, key, isDeep: true })).map(String)
    // Vue would not notice a change inside a shallow ref by itself.
    const isShallowRef = (id: number): boolean =>
      mirror.layouts[id]!.kind === 'ref' && !mirror.layouts[id]!.deep
    this.#triggered = [...holdersOf(mirror, sender.unobserved)].filter(isShallowRef)
    return true
  }

  /** Whether this commit changes the field, or for a deep one anything under it. */
  hasChanged({ id, key, isDeep }: Field): boolean {
    const { mirror } = this
    if (!mirror.layouts[id] || key === undefined) return !mirror.layouts[id] || !!this.#changed[id]
    const value = fieldOf(mirror.shadowOf(id), key)
    if (this.#changed[id] && !Object.is(fieldOf(this.#before(id), key), value)) return true
    const child = isDeep ? mirror.ids.get(value) : undefined
    return child !== undefined && (!!this.#changed[child] || this.#holders.has(child))
  }

  /** Encodes values that the action gives the page, and returns the index of their list. */
  addList(values: Values): number {
    const index = this.#sender.list(values)
    this.#drain()
    const { ids, reader } = this.mirror
    for (const value of reader.strip([...values], false))
      if (ids.has(value)) this.#passed.push(ids.get(value)!)
    return index
  }

  /**
   * The same for a getter's value.
   * @param onRefusal Hears of each part that cannot cross, which in a list would throw and ruin the replica.
   */
  addResult(value: unknown, onRefusal: (error: unknown) => void): number {
    const sender = this.#sender
    sender.onRefusal = onRefusal
    const index = sender.list([value])
    this.#drain()
    sender.onRefusal = undefined
    return index
  }

  finish(isLast: boolean): Changes {
    const { mirror } = this
    const { detached } = this.replica
    const sender = this.#sender
    detached.note(sender.created > 0, [])
    const dropped = new Int32Array(detached.update(mirror, this.#passed))
    const isInState = (id: number): boolean => !detached.has(id)
    const [holders, triggered] = [[...this.#holders], this.#triggered].map((ids) => ids.filter(isInState))
    const released = detached.take(mirror, isLast)
    atOnce(mirror.release(released))
    const parts = [...inPieces(sender.take())]
    for (const piece of parts.splice(0, parts.length - 1)) this.sendAhead(piece)
    return { parts, dropped, released, holders: new Int32Array(holders), keys: this.#keys, triggered }
  }

  /** What a changed object held, as far as telling its changed fields takes. */
  #before(id: number): Contents {
    const { changed, edited } = this.#sender
    const now = this.mirror.shadowOf(id)
    for (let i = 0; id !== ROOT && i < edited.length; i += 2) {
      if (edited[i] === id)
        return { ...now, values: now.values.map((held, at) => (edited[i + 1] & (1 << at) ? {} : held)) }
    }
    return changed.find((change) => change.id === id)?.from ?? now
  }

  #flush(): void {
    for (const part of inPieces(this.#sender.take())) this.sendAhead(part)
  }

  #drain(): void {
    for (this.#sender.advance(); this.#sender.isBehind; this.#sender.advance()) this.#flush()
  }

  /** Defining a property can change a field and leave its value as it was. */
  #addRedefined(target: object): void {
    const { mirror } = this
    const id = mirror.ids.get(target)
    if (id === undefined || !mirror.layouts[id] || !kinds[mirror.layouts[id].kind].fieldKeys) return
    const now = mirror.reader.reread(target, mirror.shadowOf(id))
    if (now) this.#sender.update(id, now)
  }

  /** An argument that is put into reactive state is reactive from then on, and so is all that it holds. */
  #deepen(start: number): void {
    const { mirror } = this
    const enter = (id: number): boolean => {
      const layout = mirror.layouts[id]!
      const staysFlat = layout.raw || layout.lock !== EXTENSIBLE || !kinds[layout.kind].fieldKeys
      if (layout.deep || staysFlat || !this.replica.detached.has(id)) return false
      if (!this.#deepLayouts.has(layout))
        this.#deepLayouts.set(layout, mirror.reader.layouts.intern({ ...layout, deep: true }))
      this.#sender.relabel(id, this.#deepLayouts.get(layout)!)
      return true
    }
    if (enter(start)) walk(mirror, start, enter)
  }
}
