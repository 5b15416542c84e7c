import type { RuntimeSource, Thread } from '../../pool'
import type { StoreNotice } from '../../protocol/store'
import { vueWriter } from '../../reactivity/writer'
import { Mirror, ROOT } from '../../replica/mirror'
import type { Reader } from '../../replica/reader'
import { Receiver } from '../../replica/receiver'
import { inPieces, transferOf, type Part } from '../../replica/wire'
import type { Member } from '../types'
import { codeFor } from './code'
import type { PageRealm } from './realm'
import { Root } from './root'

let lastId = 0

/** A store that is never disposed, as in server rendering, must not leave its replica in the worker. */
let abandoned: FinalizationRegistry<() => void> | undefined

/** Tells `thread` that it holds a replica. It is a function of its own so that it keeps no hold on the replica. */
function occupy(thread: Thread, runtime: RuntimeSource, id: number, replica: WeakRef<Replica>): () => void {
  thread.replicas++
  const unsubscribe = thread.onExit(() => replica.deref()?.close())
  return () => {
    thread.replicas--
    unsubscribe()
    thread.notify(runtime, 'drop', id)
  }
}

/** The page's end of one replica: a store's state, or the picked part of it, in one worker. */
export class Replica {
  readonly id = ++lastId
  readonly mirror: Mirror
  readonly root = new Root()
  /** Parts from the worker that are not yet decoded. */
  readonly inbox: Part[] = []

  /** The newest parts are held back, since they can ride with the call. */
  #outbox: Part[] = []
  #receiver: Receiver | undefined
  #vacate: (() => void) | undefined
  /** How many objects it had before calls began to fail, and to leave their arguments and old rows in it. */
  #leanSize = 0

  /** @param key Replicas with the same key can serve the same calls. */
  constructor(
    readonly key: string,
    readonly thread: Thread,
    readonly runtime: RuntimeSource,
    readonly modules: Member['modules'],
    reader: Reader,
    readonly onClose: (replica: Replica) => void,
  ) {
    this.mirror = new Mirror(reader)
    this.#vacate = occupy(thread, runtime, this.id, new WeakRef(this))
    ;(abandoned ??= new FinalizationRegistry((vacate) => vacate())).register(this, this.#vacate, this)
  }

  get realm(): PageRealm {
    return this.mirror.realm as PageRealm
  }

  /** How many objects the replica has. The state may share its id with the root. */
  get objects(): number {
    const { ids, state } = this.mirror
    return ids.size - Number(ids.get(state) === ROOT)
  }

  /** Forgets the replica. The next call sends the state again. */
  close(): void {
    if (!this.#vacate) return
    abandoned!.unregister(this)
    this.#vacate()
    this.#vacate = undefined
    this.onClose(this)
  }

  /** Calls a method of the worker's runtime, and ignores the answer. */
  notify(method: string, payload: unknown, parts: Part[] = []): void {
    this.thread.notify(this.runtime, method, payload, parts.flatMap(transferOf))
  }

  /** Says that a call is coming, so that the worker checks its objects while the page compares the state. */
  announce(member: Member): void {
    for (const { bundled } of member.modules) this.realm.learn(bundled?.classes)
    this.realm.learn(member.options.classes)
    const modules = this.thread.mode === 'source' ? [] : codeFor(this.thread, member)
    if (this.#vacate) this.notify('prepare', { replica: this.id, modules } satisfies StoreNotice)
  }

  /** Sends a part, pausing between the pieces of a long string. */
  *post(whole: Part): Generator<void> {
    for (const next of inPieces(whole)) {
      if (this.#outbox.push(next) > 2) {
        const part = this.#outbox.shift()!
        if (this.#vacate) this.notify('receive', { replica: this.id, part }, [part])
      }
      if (next !== whole) yield
    }
  }

  /** The parts that are still to go to the worker. */
  takeParts(): Part[] {
    return this.#outbox.splice(0)
  }

  /** Decodes the parts that have come ahead of a commit, while the worker encodes the rest. */
  *decode(): Generator<void, Receiver> {
    const receiver = (this.#receiver ??= new Receiver(this.mirror))
    for (let part; (part = this.inbox.shift());) yield* receiver.decode(part)
    return receiver
  }

  /** Decodes the last parts and builds the new objects. Nothing of the store is written yet. */
  *receive(parts: Part[]): Generator<void, Receiver> {
    this.inbox.push(...parts)
    const receiver = yield* this.decode()
    yield* receiver.build(vueWriter(this.mirror))
    this.#receiver = undefined
    return receiver
  }

  /** @param hasReleased Whether the call came to a last commit, which alone says what both threads can forget. */
  endCall(hasReleased: boolean): void {
    if (hasReleased || !this.#leanSize) this.#leanSize = this.objects
    // A transfer that has stopped half-way leaves the two mirrors in disagreement.
    const isBroken = this.#receiver || this.inbox.length
    if (isBroken || this.objects > 2 * this.#leanSize) this.close()
  }
}
