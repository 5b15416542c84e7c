import { neededAtOnce, pageCallInGetter } from '../../errors/page-calls'
import { A_PROMISE, type Commit, type PageCallRequest } from '../../protocol/store'
import { Copier } from '../../replica/copy'
import { kinds } from '../../replica/kinds'
import { atOnce } from '../../replica/steps'
import type { Contents, Values } from '../../replica/types'
import { isObject } from '../../replica/values'
import { plainWriter } from '../../replica/writer'
import type { CommitEncoder } from './commit'
import { Loans } from './loans'
import { promiseFor } from './promises'
import type { Replica } from './replica'

type Callee = PageCallRequest['callee']

/** A call that has not gone to the page yet. */
interface Queued {
  id: number
  callee: Callee
  args: Values
  /** What the new objects among the arguments held when the call was made. */
  noted: Map<object, Contents>
  /** The promises of other page calls among the arguments. */
  needs: Set<object>
  /** The objects among the arguments that the page has too. */
  lent: object[]
  readAfter: Set<string>
}

interface Waiter {
  resolve(value: unknown): void
  reject(error: unknown): void
}

/** The calls that one action asks the page to make. They go with its next commit. */
export class PageCalls {
  #queue: Queued[] = []
  #ids = new WeakMap<object, number>()
  #lastId = 0
  #waiters = new Map<number, Waiter>()
  /** The ids in `#waiters` that the page has not heard of. */
  #newlyAwaited: number[] = []
  #onIdle: (() => void) | undefined
  #loans: Loans
  #stopped: { reason: unknown } | undefined

  /**
   * @param onAwait Called when the action comes to wait for the page.
   * @param onMake Hears of each call.
   */
  constructor(
    readonly replica: Replica,
    readonly onAwait: () => void,
    readonly onMake: (name: string) => void,
  ) {
    this.#loans = new Loans(replica.mirror)
  }

  get wereMade(): boolean {
    return this.#lastId > 0
  }

  get isWaiting(): boolean {
    return this.#waiters.size > 0
  }

  get hasNews(): boolean {
    return this.#queue.length + this.#newlyAwaited.length > 0
  }

  make(callee: Callee, args: Values): Promise<unknown> {
    const { realm } = this.replica
    const { faults, view } = realm
    const name = 'action' in callee ? callee.action : 'function' in callee ? callee.function : ''
    if (view?.cache.running) faults.raise(pageCallInGetter(name))
    this.onMake(name)
    const id = ++this.#lastId
    const call = this.#note(id, callee, args)
    this.#queue.push(call)
    realm.unseen(() => this.#loans.add(name, call.lent))
    let waiter: Waiter | undefined
    const result = new Promise((resolve, reject) => (waiter = { resolve, reject }))
    const onAwait = (): void => {
      if (this.#stopped) waiter?.reject(this.#stopped.reason)
      else if (waiter) {
        this.#waiters.set(id, waiter)
        this.#newlyAwaited.push(id)
        this.onAwait()
      }
      waiter = undefined
    }
    const promise = promiseFor(result, onAwait, () => faults.raise(neededAtOnce(name)))
    this.#ids.set(promise, id)
    return promise
  }

  /** Hears that the action reads a key of the root. */
  noteRead(key: string): void {
    this.#queue.at(-1)?.readAfter.add(key)
  }

  /** Whether a call that has just been made is given objects that the page has too. */
  lends(call: unknown): boolean {
    const last = this.#queue.at(-1)
    return !!last?.lent.length && last.id === this.#ids.get(call as object)
  }

  /** See `Scope.returned`. */
  async returned(call: unknown, isKept: boolean): Promise<[unknown]> {
    const resultOf = this.#ids.get(call as object)
    const value = resultOf ? await this.make({ resultOf, isKept }, []) : A_PROMISE
    return [value === A_PROMISE ? call : value]
  }

  /** Adds the calls that have been made to a commit. */
  encode(encoder: CommitEncoder): Pick<Commit, 'pageCalls' | 'awaited' | 'isWaiting'> {
    this.#loans.check()
    const pageCalls = this.#queue.splice(0).map((call) => {
      const standIns = [...call.needs].map(() => ({}))
      const args = this.#argumentsOf(call, standIns)
      this.replica.realm.nameValues({ arguments: args })
      const list = encoder.addList(args)
      encoder.addList(standIns)
      return {
        id: call.id,
        callee: call.callee,
        list,
        readAfter: call.readAfter,
        needs: [...call.needs].map((each) => this.#ids.get(each)!),
      }
    })
    return { pageCalls, awaited: this.#newlyAwaited.splice(0), isWaiting: this.isWaiting }
  }

  end(id: number, hasFailed: boolean, value: unknown): void {
    this.#waiters.get(id)?.[hasFailed ? 'reject' : 'resolve'](value)
    this.#waiters.delete(id)
    if (!this.isWaiting) this.#onIdle?.()
  }

  /** Resolves when no call is awaited any more. */
  idle(): Promise<void> {
    return new Promise((resolve) => (this.#onIdle = resolve))
  }

  /** Rejects each call that is awaited, now or later. */
  stop(reason: unknown): void {
    this.#stopped ??= { reason }
    for (const id of this.#waiters.keys()) this.end(id, true, reason)
  }

  #note(id: number, callee: Callee, given: Values): Queued {
    const { reader, ids } = this.replica.mirror
    const call: Queued = {
      id,
      callee,
      args: reader.strip(given, false),
      noted: new Map(),
      needs: new Set(),
      lent: [],
      readAfter: new Set(),
    }
    const found = new Set(call.args.filter(isObject))
    for (const target of found) {
      if (this.#ids.has(target)) call.needs.add(target)
      else if (ids.has(target)) call.lent.push(target)
      if (this.#ids.has(target) || ids.has(target)) continue
      const contents = reader.read(target, false)
      call.noted.set(target, contents)
      if (!kinds[contents.layout.kind].binary)
        for (const value of contents.values) if (isObject(value)) found.add(value)
    }
    return call
  }

  /** The arguments themselves, which may have joined the state since. Copies only if they must differ from those. */
  #argumentsOf({ args, noted, needs }: Queued, standIns: object[]): Values {
    const { reader, realm } = this.replica.mirror
    const hasChanged = ([target, contents]: [object, Contents]): unknown => reader.reread(target, contents)
    if (!needs.size && ![...noted].some(hasChanged)) return args
    const copier = new Copier((target) => noted.get(target), realm)
    ;[...needs].forEach((promise, index) => copier.substitutes.set(promise, standIns[index]))
    const copies = args.map((arg) => copier.copy(arg))
    atOnce(copier.finish(plainWriter))
    return copies
  }
}
