import { Copier } from '../../replica/copy'
import { Mirror, ROOT } from '../../replica/mirror'
import { pathOf } from '../../replica/paths'
import { Reader } from '../../replica/reader'
import { Receiver } from '../../replica/receiver'
import { atOnce } from '../../replica/steps'
import { FROZEN, type Change, type Values } from '../../replica/types'
import type { Part } from '../../replica/wire'
import { plainWriter, write } from '../../replica/writer'
import { Detached } from './detached'
import { WorkerRealm } from './realm'

/**
 * How far the objects can be trusted to hold what their shadows do, best first.
 *
 * - `clean`: no code has touched them since they were compared.
 * - `used`: an action has committed. The next call compares them, in case it left a callback behind.
 * - `failed`: an action did not commit, and may have left any kind of change.
 * - `exposed`: code of a finished call may hold them, or they could not be updated. The next call gets new ones.
 */
const CONDITIONS = ['clean', 'used', 'failed', 'exposed'] as const
type Condition = (typeof CONDITIONS)[number]

function isWritable({ from, to }: Change): boolean {
  return from.layout.lock < FROZEN && from.layout.lock <= to.layout.lock && from.layout.raw <= to.layout.raw
}

/** A store's state in a worker: plain objects that stay between calls. */
export class Replica {
  readonly realm: WorkerRealm = new WorkerRealm(
    (target, others) => pathOf(this.mirror.reader, { '': this.root, ...others }, target),
    () => this.worsen('exposed'),
  )
  readonly detached = new Detached()
  /** The actions that have turned out to read a getter more than once. */
  readonly reactiveActions = new Set<string>()
  mirror = new Mirror(new Reader(this.realm, true))

  #condition: Condition = 'clean'
  /** The transfer that has partly arrived. */
  #receiver: Receiver | undefined
  #lists: Values[] = []
  #failure: { error: unknown } | undefined

  get root(): Record<string, unknown> {
    return this.mirror.targets[ROOT] as Record<string, unknown>
  }

  /** A ref in a list can be moved to a field, where only a proxy would unwrap it. */
  needsProxies(action: string): boolean {
    const { bareRefs } = this.realm
    for (const ref of bareRefs) if (!this.mirror.ids.has(ref)) bareRefs.delete(ref)
    return bareRefs.size > 0 || this.reactiveActions.has(action)
  }

  /** Notes a reason to distrust the objects before the next call. */
  worsen(condition: Condition): void {
    if (CONDITIONS.indexOf(condition) > CONDITIONS.indexOf(this.#condition)) this.#condition = condition
  }

  /** Undoes whatever was not committed. It comes before each call. */
  prepare(): void {
    this.#ahead(() => {
      if (this.#receiver || this.#condition === 'clean') return
      if (this.#condition === 'exposed' || this.isDirty(this.#condition === 'failed')) this.#rebuild()
      this.#condition = 'clean'
    })
  }

  /** Makes new objects now if the next call would have to, so that it need not wait for that. */
  renew(): void {
    if (this.#condition === 'exposed') this.prepare()
  }

  /** Takes in a part of the transfer before a call, while the page reads the next. */
  receive(part: Part): void {
    this.#ahead(() => {
      const received = this.#decode(part)
      if (!received) return
      if (!received.changes.every(isWritable)) this.worsen('exposed')
      if (this.#condition === 'exposed') return
      try {
        for (const change of received.changes) write(change, plainWriter, this.realm)
        received.edits.write(plainWriter)
      } catch {
        this.worsen('exposed')
      }
    })
  }

  /** Ends the transfer, and returns its lists. Those before the last two are of calls that never started. */
  open(): Values[] {
    if (this.#failure) throw this.#failure.error
    if (this.#condition === 'exposed') this.#rebuild()
    this.detached.update(this.mirror)
    return this.#lists.splice(0).slice(-2)
  }

  /** Takes in a transfer in the middle of a call. Its edits are declined if the action has written meanwhile. */
  resume(parts: Part[]): { lists: Values[]; edits: 'none' | 'applied' | 'declined' } {
    const dirty = parts.length > 0 && this.isDirty(true)
    const changes = parts.flatMap((part) => this.#decode(part)?.changes ?? [])
    const accepted = !dirty && changes.every(isWritable)
    if (accepted) for (const change of changes) write(change, plainWriter, this.realm)
    else
      for (const { target, from } of changes.reverse()) this.mirror.agree(this.mirror.ids.get(target)!, from)
    this.detached.update(this.mirror)
    return {
      lists: this.#lists.splice(0),
      edits: !changes.length ? 'none' : accepted ? 'applied' : 'declined',
    }
  }

  /** Whether any object differs from its shadow. */
  isDirty(thorough: boolean, mirror = this.mirror): boolean {
    let dirty = false
    atOnce(mirror.scan(thorough, { changed: () => (dirty = true) }))
    return dirty
  }

  /** Sets each object that differs back to its shadow, in place. Returns whether there was one. */
  undo(): boolean {
    const { mirror } = this
    const changes: Change[] = []
    const changed = (id: number, from: Change['from']): unknown =>
      changes.push({ target: mirror.targets[id]!, from, to: mirror.shadowOf(id) })
    atOnce(mirror.scan(false, { changed }))
    for (const change of changes) {
      if (isWritable(change)) write(change, plainWriter, this.realm)
      else this.worsen('exposed')
    }
    return changes.length > 0
  }

  /** A private copy of the committed state, for code that outlives its call. */
  copyOfRoot(): Record<string, unknown> {
    const copier = this.#copier()
    const root = copier.copy(this.root) as Record<string, unknown>
    atOnce(copier.finish(plainWriter))
    return root
  }

  /** Runs a step that no call waits for. If it throws, the next call does. */
  #ahead(step: () => void): void {
    try {
      if (!this.#failure) step()
    } catch (error) {
      this.#failure = { error }
    }
  }

  /** Returns the receiver once its new objects are built. */
  #decode(part: Part): Receiver | undefined {
    const receiver = (this.#receiver ??= new Receiver(this.mirror))
    atOnce(receiver.decode(part))
    if (!part.complete) return undefined
    this.#receiver = undefined
    atOnce(receiver.build(plainWriter))
    this.detached.note(receiver.created.length > 0, receiver.changes)
    this.#lists.push(...receiver.lists)
    return receiver
  }

  #copier(): Copier {
    const { mirror } = this
    return new Copier(
      (target) => (mirror.ids.has(target) ? mirror.shadowOf(mirror.ids.get(target)!) : undefined),
      this.realm,
    )
  }

  /** Makes all objects anew from their shadows. That undoes any change, even a freeze, at no cost to the page. */
  #rebuild(): void {
    const old = this.mirror
    const copier = this.#copier()
    for (const target of old.targets) copier.copy(target)
    atOnce(copier.finish(plainWriter))
    const fresh = (this.mirror = new Mirror(old.reader))
    old.targets.forEach((target, id) => {
      if (target === undefined) return
      const made = copier.copies.get(target)
      fresh.agree(fresh.add(made?.target ?? target, id), made?.contents ?? old.shadowOf(id))
    })
    this.#lists = this.#lists.map((list) => list.map((value) => copier.copy(value)))
    this.#condition = 'clean'
  }
}
