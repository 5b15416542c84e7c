import { tooManyObjects } from '../../errors/state'
import { Copier } from '../../replica/copy'
import { kinds } from '../../replica/kinds'
import { MAX_OBJECTS, Mirror, ROOT } from '../../replica/mirror'
import { pathOf } from '../../replica/paths'
import { unreachable, walk } from '../../replica/reach'
import { Reader } from '../../replica/reader'
import { Receiver } from '../../replica/receiver'
import { Sender } from '../../replica/sender'
import { atOnce } from '../../replica/steps'
import { EXTENSIBLE, FROZEN, type Change, type Contents, type Values } from '../../replica/types'
import { hasIdentity } from '../../replica/values'
import type { Part } from '../../replica/wire'
import { plainWriter, write } from '../../replica/writer'
import type { Commit } from '../../protocol/store'
import { Drafts } from './drafts'
import type { Faults } from './faults'
import type { DraftTools } from './immer'
import { WorkerRealm } from './realm'

/** A running action may put back what it removed before a `$task.commit()`, so this many such objects are kept. */
const MAX_DETACHED = 10_000

function isWritable({ from, to }: Change): boolean {
  return from.layout.lock < FROZEN && from.layout.lock <= to.layout.lock && from.layout.raw <= to.layout.raw
}

/** A store's state in a worker: plain objects that stay between calls. */
export class Replica {
  readonly realm: WorkerRealm
  /** Parts that have arrived during a checkpoint. */
  readonly inbox: Part[] = []
  /** The next call must get other objects: code of a finished call may hold these, or they could not be updated. */
  isExposed = false
  /** The last call did not commit, so it may have left any kind of change behind. */
  isSuspect = false
  /** The running code could give an object a symbol or a non-enumerable key. */
  mayHideKeys = false
  /** Nothing reports to `noteDefinition`, so any object may have had a field redefined. */
  isUnwatched = false

  #mirror: Mirror
  /** The transfer that has partly arrived. */
  #receiver: Receiver | undefined
  #args: Values = []
  #failure: { error: unknown } | undefined
  /** The known objects that are outside the state, arguments among them. */
  #detached = new Set<number>()
  /** An object may have joined or left the state since `#detached` was worked out. */
  #relinked = false
  #result: unknown
  /** The objects on which the running code has defined a property. */
  #redefined = new Set<number>()

  constructor(faults: Faults) {
    this.realm = new WorkerRealm(faults, (target) =>
      pathOf(this.#mirror.reader, { '': this.root, result: this.#result }, target),
    )
    this.#mirror = new Mirror(new Reader(this.realm, true))
  }

  get root(): Record<string, unknown> {
    return this.#mirror.targets[ROOT] as Record<string, unknown>
  }

  /** Undoes whatever was not committed. It comes before each call. */
  prepare(): void {
    this.#ahead(() => {
      if (this.#receiver) return
      if (this.isExposed || this.realm.hasLooseRefs || this.#isDirty(this.isSuspect)) this.#rebuild()
      this.isSuspect = false
    })
  }

  /** Takes in a part of the transfer before a call, while the main thread reads the next. */
  receive(part: Part): void {
    this.#ahead(() => {
      const received = this.#decode(part)
      if (!received) return
      this.#args = received.loose ?? this.#args
      this.isExposed ||= !received.changes.every(isWritable)
      if (this.isExposed) return
      try {
        for (const change of received.changes) write(change, plainWriter, this.realm)
        received.edits.write(plainWriter)
      } catch {
        this.isExposed = true
      }
    })
  }

  /** Ends the transfer, and returns the arguments in it. */
  open(): Values {
    if (this.#failure) throw this.#failure.error
    if (this.isExposed) this.#rebuild()
    this.#sweep()
    const args = this.#args
    this.#args = []
    return args
  }

  /** Hears that the running code defines a property, which can change a field and leave its value as it was. */
  noteDefinition(target: unknown): void {
    const id = this.#mirror.ids.get(target)
    if (id === undefined) return
    this.#redefined.add(id)
    this.isExposed = true
  }

  /** Applies the inbox in the middle of a call, unless the action has written since its checkpoint. */
  resume(): boolean {
    if (!this.inbox.length) return true
    const dirty = this.#isDirty(true)
    const changes = this.inbox.splice(0).flatMap((part) => this.#decode(part)?.changes ?? [])
    const accepted = !dirty && changes.every(isWritable)
    if (accepted) for (const change of changes) write(change, plainWriter, this.realm)
    else
      for (const { target, from } of changes.reverse())
        this.#mirror.agree(this.#mirror.ids.get(target)!, from)
    this.#sweep()
    return accepted
  }

  /** Encodes what the action has changed. `ending` holds the result of a call that is over. */
  collect(sendAhead: (part: Part) => void, ending?: { result: unknown }): Commit {
    const mirror = this.#mirror
    const sender = new Sender(mirror, true)
    const flush = (): void => sendAhead(sender.take())
    const drain = (): void => {
      for (sender.advance(); sender.isBehind; sender.advance()) flush()
    }
    const joined: number[] = []
    if (this.#detached.size)
      sender.onReference = (id, deep) => void (deep && this.#detached.has(id) && joined.push(id))
    this.#result = ending?.result
    this.#sendRedefined(sender)
    sender.scan(this.mayHideKeys || mirror.hasSymbols, flush)
    drain()
    for (const id of joined) this.#deepen(sender, id)
    if (ending) sender.loose([ending.result])
    drain()
    this.#result = undefined

    this.#relinked ||=
      sender.created > 0 || sender.changed.some(({ id, from }) => relinks(from, mirror.shadowOf(id)))
    const dropped = new Int32Array(this.#sweep())
    const stirred = this.#stirredBy(sender)
    const released = new Int32Array(ending || this.#detached.size > MAX_DETACHED ? this.#detached : [])
    if (released.length) this.#detached = new Set()
    atOnce(mirror.release(released))
    return { parts: [sender.take()], dropped, released, stirred }
  }

  /** Hands the frozen values of the state over as drafts. */
  draft(tools: DraftTools): Drafts {
    const { ids } = this.#mirror
    const isInState = (target: object): boolean => ids.has(target) && !this.#detached.has(ids.get(target)!)
    return new Drafts(tools, this.#mirror, this.root, isInState)
  }

  /** A private copy of the committed state, for code that outlives its call. */
  copyOfRoot(): Record<string, unknown> {
    const copier = this.#copier()
    const root = copier.copy(this.root) as Record<string, unknown>
    atOnce(copier.finish(plainWriter))
    return root
  }

  #sendRedefined(sender: Sender): void {
    const { ids, layouts, reader, targets } = this.#mirror
    for (const id of [...(this.isUnwatched ? ids.values() : this.#redefined)]) {
      if (!layouts[id] || !kinds[layouts[id].kind].fieldKeys) continue
      const now = reader.reread(targets[id]!, this.#mirror.shadowOf(id))
      if (now) sender.update(id, now)
    }
    this.#redefined.clear()
  }

  #isDirty(thorough: boolean): boolean {
    let dirty = false
    this.#mirror.scan(thorough, () => (dirty = true))
    return dirty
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
    const receiver = (this.#receiver ??= new Receiver(this.#mirror))
    atOnce(receiver.decode(part))
    if (!part.complete) return undefined
    this.#receiver = undefined
    atOnce(receiver.build(plainWriter))
    this.#relinked ||= receiver.hasCreated || receiver.changes.some(({ from, to }) => relinks(from, to))
    return receiver
  }

  #copier(): Copier {
    const mirror = this.#mirror
    return new Copier(
      (target) => (mirror.ids.has(target) ? mirror.shadowOf(mirror.ids.get(target)!) : undefined),
      this.realm,
    )
  }

  /** Makes all objects anew from their shadows. That undoes any change, even a freeze, at no cost to the page. */
  #rebuild(): void {
    const old = this.#mirror
    const copier = this.#copier()
    for (const target of old.ids.keys()) copier.copy(target)
    atOnce(copier.finish(plainWriter))
    const fresh = (this.#mirror = new Mirror(old.reader))
    old.targets.forEach((target, id) => {
      if (target === undefined) return
      const made = copier.copies.get(target)
      fresh.agree(fresh.add(made?.target ?? target, id), made?.contents ?? old.shadowOf(id))
    })
    this.#args = this.#args.map((arg) => copier.copy(arg))
    this.isExposed = this.isSuspect = this.realm.hasLooseRefs = false
  }

  /** Works out which objects are outside the state, and returns those that were inside until now. */
  #sweep(): number[] {
    if (!this.#relinked) return []
    this.#relinked = false
    const before = this.#detached
    const outside = unreachable(this.#mirror, ROOT)
    if (this.#mirror.ids.size - outside.length > MAX_OBJECTS) throw tooManyObjects(MAX_OBJECTS)
    this.#detached = new Set(outside)
    return outside.filter((id) => !before.has(id))
  }

  /** An argument that is put into reactive state is reactive from then on, and so is all that it holds. */
  #deepen(sender: Sender, start: number): void {
    const mirror = this.#mirror
    const enter = (id: number): boolean => {
      const { layout, values } = mirror.shadowOf(id)
      const staysFlat = layout.raw || layout.lock !== EXTENSIBLE || !kinds[layout.kind].fieldKeys
      if (layout.deep || staysFlat || !this.#detached.has(id)) return false
      sender.update(id, { layout: mirror.reader.layouts.intern({ ...layout, deep: true }), values })
      return true
    }
    if (enter(start)) walk(mirror, start, enter)
  }

  /** The shallow refs that lead to a changed object. Vue would not notice such a change by itself. */
  #stirredBy({ unobserved }: Sender): number[] {
    const mirror = this.#mirror
    const stirred: number[] = []
    if (!unobserved.size) return stirred
    mirror.layouts.forEach((layout, ref) => {
      if (layout?.kind !== 'ref' || layout.deep || this.#detached.has(ref)) return
      const seen = new Set<number>()
      let found = false
      walk(mirror, ref, (id) => !(found ||= unobserved.has(id)) && !seen.has(id) && !!seen.add(id))
      if (found) stirred.push(ref)
    })
    return stirred
  }
}

/** Whether a change adds or removes a reference to an object. */
function relinks({ layout, values: before }: Contents, { values: after }: Contents): boolean {
  if (kinds[layout.kind].binary) return false
  for (let i = 0; i < before.length || i < after.length; i++) {
    if (before[i] !== after[i] && (hasIdentity(before[i]) || hasIdentity(after[i]))) return true
  }
  return false
}
