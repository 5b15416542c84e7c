import { toRaw } from 'vue'
import type { RuntimeSource, Thread } from '../pool'
import { Mirror, ROOT } from '../replica/mirror'
import type { Reader } from '../replica/reader'
import { Receiver } from '../replica/receiver'
import { Sender } from '../replica/sender'
import type { Values } from '../replica/types'
import { transferOf, type Part } from '../replica/wire'
import type { StoreNotice } from '../protocol/store'
import { codeFor } from './code'
import { refreshRoot } from './root'
import type { Action } from './types'
import { vueWriter } from './vue-writer'

/** A state that keeps getting big new parts is sent without a pause in the last round, so that the call starts. */
const MAX_ROUNDS = 4

/** This many parts are sent without a pause, because a pause costs another comparison of what was known. */
const FREE_PARTS = 4

let lastId = 0

/** A store that is never disposed, as in server rendering, must not leave its replica in the worker. */
let abandoned: FinalizationRegistry<() => void> | undefined

/** Tells `thread` that it holds a replica. It is a function of its own so that it keeps no hold on the link. */
function occupy(thread: Thread, runtime: RuntimeSource, id: number, link: WeakRef<Link>): () => void {
  thread.replicas++
  const unsubscribe = thread.onExit(() => link.deref()?.close())
  return () => {
    thread.replicas--
    unsubscribe()
    thread.notify(runtime, 'drop', id)
  }
}

/** The main thread's end of one replica: a store's state, or the picked part of it, in one worker. */
export class Link {
  readonly id = ++lastId
  readonly mirror: Mirror
  readonly root = {}
  readonly modules: Action['modules']
  /** The values that `pick` leaves out, by key. */
  unpicked = new Map<string, unknown>()
  /** Parts from the worker that are not yet decoded. */
  readonly inbox: Part[] = []

  #runtime: RuntimeSource
  /** The newest parts are held back, since they can ride with the call. */
  #outbox: Part[] = []
  #vacate: (() => void) | undefined

  constructor(
    readonly thread: Thread,
    reader: Reader,
    { runtime, modules }: Action,
    readonly onClose: () => void,
  ) {
    this.mirror = new Mirror(reader)
    this.modules = modules
    this.#runtime = runtime
    this.#vacate = occupy(thread, runtime, this.id, new WeakRef(this))
    ;(abandoned ??= new FinalizationRegistry((vacate) => vacate())).register(this, this.#vacate, this)
  }

  /** How many objects the replica has. The state may share its id with `root`. */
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
    this.onClose()
  }

  /** Says that a call is coming, so that the worker checks its replica while this thread compares the state. */
  announce(action: Action): void {
    const notice: StoreNotice = {
      replica: this.id,
      modules: this.thread.mode === 'source' ? [] : codeFor(this.thread, action),
    }
    if (this.#vacate) this.thread.notify(this.#runtime, 'prepare', notice)
  }

  /**
   * Sends what has changed on the main thread. New objects go in slices; after a pause, another comparison catches
   * up, so the worker ends with the state of one moment.
   *
   * @param isFinal False at a checkpoint, where the worker may decline the changes.
   * @param getArguments Runs once the mirror knows all objects of the state.
   * @returns The sender, which knows the earlier shadows.
   */
  *send(
    action: Action,
    isFinal: boolean,
    getArguments?: () => Generator<void, Values>,
  ): Generator<void, Sender, boolean> {
    const sender = new Sender(this.mirror, isFinal)
    let paused = true
    for (let round = 1; paused; round++) {
      paused = yield* this.#closeOnFailure(this.#sendState(sender, action, round < MAX_ROUNDS))
      if (!getArguments) continue
      const steps = getArguments()
      getArguments = undefined
      let step
      while (!(step = steps.next()).done) paused = (yield) || paused
      paused = (yield* this.#closeOnFailure(this.#sendNew(sender, true, step.value))) || paused
    }
    return sender
  }

  /** The parts that are still to go to the worker. */
  takeParts(): Part[] {
    return this.#outbox.splice(0)
  }

  /** Decodes the inbox and builds the new objects. Nothing of the store is written yet. */
  receive(): Generator<void, Receiver, boolean> {
    return this.#closeOnFailure(this.#receive())
  }

  *#receive(): Generator<void, Receiver, boolean> {
    const receiver = new Receiver(this.mirror)
    for (let part; (part = this.inbox.shift());) yield* receiver.decode(part)
    yield* receiver.build(vueWriter(this.mirror))
    return receiver
  }

  *#sendState(sender: Sender, action: Action, mayPause: boolean): Generator<void, boolean, boolean> {
    const { mirror } = this
    this.unpicked = refreshRoot(this.root, action)
    // The state may refer to itself. A root that lacks some of its keys cannot stand for it in the worker.
    if (mirror.ids.get(mirror.state) === ROOT) mirror.ids.delete(mirror.state)
    mirror.state = toRaw(action.state())
    if (!this.unpicked.size && !mirror.ids.has(mirror.state)) mirror.ids.set(mirror.state, ROOT)
    sender.idOf(this.root, true)
    sender.scan(false, () => this.#post(sender))
    return yield* this.#sendNew(sender, mayPause)
  }

  /** Returns whether it paused. */
  *#sendNew(sender: Sender, mayPause: boolean, loose?: Values): Generator<void, boolean, boolean> {
    if (loose) sender.loose(loose)
    const freeParts = sender.created < this.mirror.targets.length ? FREE_PARTS : 1
    let paused = false
    for (let parts = 1; sender.isBehind || !sender.isEmpty; parts++) {
      if (mayPause && parts > freeParts) paused = (yield) || paused
      sender.advance()
      this.#post(sender)
    }
    return paused
  }

  #post(sender: Sender): void {
    if (this.#outbox.length > 1) {
      const part = this.#outbox.shift()!
      if (this.#vacate)
        this.thread.notify(this.#runtime, 'receive', { replica: this.id, part }, transferOf(part))
    }
    this.#outbox.push(sender.take())
  }

  /** A transfer that stops half-way leaves the two mirrors in disagreement. */
  *#closeOnFailure<Result>(steps: Generator<void, Result, boolean>): Generator<void, Result, boolean> {
    try {
      return yield* steps
    } catch (error) {
      this.close()
      throw error
    }
  }
}
