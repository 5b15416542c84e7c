import { isProxy } from 'vue'
import { A_PROMISE, type Commit, type PageCallRequest, type Resume } from '../../protocol/store'
import { isComputed } from '../../reactivity/refs'
import { holdOutside } from '../../reactivity/writer'
import type { Values } from '../../replica/types'
import { isObject, sameValues } from '../../replica/values'
import { plainWriter, write } from '../../replica/writer'
import type { Replica } from '../sync/replica'
import type { Member } from '../types'
import { timePageCall } from './long-calls'
import { watchStaleReads } from './stale-reads'

interface Outcome {
  hasFailed: boolean
  value: unknown
}

/** What a composable returns: a computed, or a record with some. */
function computedsIn(result: unknown): object[] {
  const isRecord = isObject(result) && !isProxy(result) && Object.getPrototypeOf(result) === Object.prototype
  const found = [result]
  // A dictionary of data is no composable's.
  if (isRecord)
    for (const key in result) if (found.push(Object.getOwnPropertyDescriptor(result, key)?.value) > 64) break
  return found.filter(isComputed)
}

/** Makes the calls that one running action asks the page for, and keeps their results until the worker takes them. */
export class PageCalls {
  /** What each call returned or threw. A promise is left alone until the action awaits it, as in the plain code. */
  #returned = new Map<number, Outcome>()
  #ended = new Map<number, Outcome>()

  /** @param onEnd Called when an awaited call has ended. */
  constructor(
    readonly member: Member,
    readonly replica: Replica,
    readonly onEnd: () => void,
  ) {}

  get haveEnded(): boolean {
    return this.#ended.size > 0
  }

  /**
   * Returns a function that makes a commit's calls, in order. That throws what a call throws that nobody awaits,
   * since the plain action would have ended there.
   */
  prepare({ pageCalls, awaited }: Commit, lists: Values[]): () => void {
    const hold = holdOutside(this.replica.mirror)
    const calls = pageCalls.map((request) => ({ ...request, args: lists[request.list].map(hold) }))
    return () => {
      const check = process.env.NODE_ENV !== 'production' && watchStaleReads(this.member, this.replica, calls)
      for (const call of calls) {
        const { id, callee, args, list, needs } = call
        try {
          const given = needs.length ? this.#withResults(args, lists[list + 1], needs) : args
          const make = (): unknown => this.#call(callee, given)
          this.#returned.set(id, { hasFailed: false, value: check ? check(call, make) : make() })
        } catch (error) {
          const isAsked = calls.some((each) => 'resultOf' in each.callee && each.callee.resultOf === id)
          if (!awaited.includes(id) && !isAsked) throw error
          this.#returned.set(id, { hasFailed: true, value: error })
        }
      }
      for (const id of awaited) this.#await(id)
    }
  }

  /** The calls that have ended, and the result or the error of each. */
  takeEnded(): [Resume['ended'], Values] {
    const ended = [...this.#ended]
    this.#ended.clear()
    return [ended.map(([id, { hasFailed }]) => ({ id, hasFailed })), ended.map(([, { value }]) => value)]
  }

  #call(callee: PageCallRequest['callee'], args: Values): unknown {
    const { member } = this
    const call = (): unknown => {
      if ('resultOf' in callee) return this.#resultOf(callee.resultOf, callee.isKept)
      if ('function' in callee) {
        const fn = member.uses()!.page![callee.function]
        const apply = (): unknown => Reflect.apply(fn, undefined, args)
        return process.env.NODE_ENV !== 'production'
          ? timePageCall(member, callee.function, fn, apply)
          : apply()
      }
      if (callee.store === undefined) return member.callOnPage(callee.action, args)
      const store = this.replica.root.scope.store(callee.store)
      return Reflect.apply(store[callee.action] as () => unknown, store, args)
    }
    return member.inContext ? member.inContext(call) : call()
  }

  #resultOf(id: number, isKept: boolean): unknown {
    const { hasFailed, value } = this.#returned.get(id)!
    if (hasFailed) throw value
    // The plain code would have added its handler in this task.
    if (isKept && value instanceof Promise) value.catch(() => {})
    return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function' ? A_PROMISE : value
  }

  #await(id: number): void {
    const { hasFailed, value } = this.#returned.get(id)!
    const end = (outcome: Outcome): void => {
      for (const ref of computedsIn(outcome.value)) this.replica.realm.given.add(ref)
      this.#ended.set(id, outcome)
      // The promise would keep a large reply alive for as long as the action runs.
      if (value instanceof Promise) this.#returned.delete(id)
      this.onEnd()
    }
    if (hasFailed) return end({ hasFailed, value })
    Promise.resolve(value).then(
      (result) => end({ hasFailed: false, value: result }),
      (error) => end({ hasFailed: true, value: error }),
    )
  }

  /** Puts the results of earlier calls in the place of the objects that stand for them. */
  #withResults(args: Values, standIns: Values, needs: number[]): Values {
    const { reader, realm } = this.replica.mirror
    const results = new Map(needs.map((id, index) => [standIns[index], this.#returned.get(id)?.value]))
    const withResult = (value: unknown): unknown => (results.has(value) ? results.get(value) : value)
    const found = new Set(args.filter(isObject))
    for (const target of found) {
      if (isProxy(target)) continue
      const from = reader.read(target, false)
      const values = from.values.map(withResult)
      if (!sameValues(from.values, values))
        write({ target, from, to: { ...from, values } }, plainWriter, realm)
      for (const value of from.values) if (isObject(value) && !reader.proxies.has(value)) found.add(value)
    }
    return args.map(withResult)
  }
}
