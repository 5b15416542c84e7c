import { isProxy } from 'vue'
import { throwsOnlyInWorker } from '../../errors/getters'
import { fromWire } from '../../errors/wire'
import type { Commit, GetterOutcome, GetterRequest } from '../../protocol/store'
import { batch } from '../../reactivity/batch'
import { holdOutside } from '../../reactivity/writer'
import { canChange } from '../../replica/mirror'
import type { Receiver } from '../../replica/receiver'
import { sameData } from '../../replica/same'
import { isObject } from '../../replica/values'
import type { Call } from '../call'
import type { PageWrites } from '../sync/page-writes'
import type { Replica } from '../sync/replica'
import type { Member } from '../types'
import { now, type Getter, type GetterSource } from './getter'
import type { GetterRound, Getters } from './getters'
import { Inputs } from './inputs'

/** A getter that the page computes from pending ones waits for those. If they read each other, that would never end. */
const MAX_STALE_RUNS = 5

/** A getter as it was when a worker was asked for it. */
interface Asked {
  getter: Getter
  source: GetterSource
  moment: number
}

/** Shows one result to its readers. */
type Landing = () => void

/**
 * Call it just before a commit is written, saying whether that has any writes, and call what it returns just after, in
 * the same batch.
 */
export type ReceivedResults = (hasWrites: boolean) => () => void

/** Asks a call's worker for getters, and lands the results. */
export class GetterResults {
  #asked = new Map<string, Asked>()
  /** The getters that nobody reads, and that were current before the commit. */
  #unread: Getter[] = []

  /** @param round Left out for an action, which brings along the getters that its replica can serve. */
  constructor(
    readonly call: Call,
    readonly getters: Getters,
    readonly round?: GetterRound,
  ) {}

  /** Each getter that the call may come to compute. */
  members(): Member[] {
    return this.#candidates().map(({ source }) => source.describe())
  }

  /** What to ask of the worker, right after the page has sent its changes. */
  request(replica: Replica): GetterRequest[] {
    const moment = now()
    const isWanted = ({ phase, isAsking, isRead }: Getter): boolean =>
      isAsking || (!!this.call.args && isRead && (phase === 'current' || phase === 'pending'))
    this.#asked = new Map()
    return this.#candidates()
      .filter(isWanted)
      .map((getter) => {
        const { source, phase, result, watch } = getter
        const member = source.describe()
        const isCurrent = phase === 'current' && !!result
        const inputs = watch?.inputs as Inputs | undefined
        this.#asked.set(member.name, { getter, source, moment })
        return {
          name: member.name,
          isCurrent,
          fields: isCurrent && inputs?.replica === replica ? inputs.fields : undefined,
        }
      })
  }

  /** Takes in the results of a commit, and compares each with the last. */
  *receive(commit: Commit, received: Receiver, writes: PageWrites): Generator<void, ReceivedResults> {
    const results: Getter['result'][] = []
    for (const { name, list, inputs } of commit.getters) {
      const { getter } = this.#asked.get(name)!
      results.push(
        list === undefined
          ? undefined
          : yield* this.#resultOf(getter, received, list, commit, inputs!.areObserved),
      )
    }
    return (hasWrites) => {
      const preparations = commit.getters.map((outcome, index) =>
        this.#prepare(outcome, results[index], writes),
      )
      const all = [...this.getters.all.values()]
      this.#unread =
        hasWrites && this.call.args ? all.filter(({ phase, isRead }) => phase === 'current' && !isRead) : []
      return () => {
        const landings = preparations.map((prepare) => prepare())
        if (this.round && !hasWrites) this.round.landings.push(...landings)
        else batch(() => landings.forEach((land) => land()))
      }
    }
  }

  /** One that the commit has left behind must not be shown beside the new state, so its next read is a first one. */
  afterCommit(): void {
    for (const getter of this.#unread.splice(0))
      if (getter.phase === 'pending' && !getter.isRead) getter.forget()
    this.getters.noteResult()
  }

  /** A commit that is not written leaves objects in the state whose ids are gone, and so whose writes go unnoticed. */
  beforeRelease(replica: Replica, ids: Int32Array): void {
    for (const getter of this.getters.all.values()) {
      const inputs = getter.watch?.inputs as Inputs | undefined
      if (inputs?.replica === replica && ids.some((id) => inputs.objects[id]))
        getter.invalidate(getter.watch!)
    }
  }

  #candidates(): Getter[] {
    const { member: action, args } = this.call
    const canJoin = ({ phase, source }: Getter): boolean => {
      if (!args || phase === 'plain' || source.isPlain || source.refusal) return false
      const { scope, options } = source.describe()
      return scope === action.scope && (options.pool === action.options.pool || !options.pool)
    }
    return this.round?.getters ?? [...this.getters.all.values()].filter(canJoin)
  }

  /** A value that is the same as the last stays the old one, so that the computed wakes nobody. */
  *#resultOf(
    { result }: Getter,
    { mirror, lists }: Receiver,
    list: number,
    { dropped }: Commit,
    areObserved: boolean,
  ): Generator<void, Getter['result']> {
    const [made] = lists[list]
    const value = made === mirror.state ? this.call.member.state() : holdOutside(mirror)(made)
    const isOutside = new Uint8Array(result && isObject(value) ? mirror.targets.length : 0)
    for (const id of dropped) isOutside[id] = 1
    const isSame = (old: object, fresh: object): boolean | undefined => {
      if (isProxy(fresh)) return old === fresh
      const id = mirror.ids.get(fresh)
      // A part of the last value that was put into the state can be edited there, and a plain getter would not show it.
      if (id === undefined || isOutside[id]) return old !== fresh && mirror.ids.has(old) ? false : undefined
      // Readers do not track an object of the state that Vue does not observe. Only a new value shows them its changes.
      return old === fresh && !canChange(mirror.layouts[id]!)
    }
    return result && (yield* sameData(result.value, value, isSame, !areObserved)) ? result : { value }
  }

  /** Looks at the page's writes now, starts to watch after the commit's own, and shows the result in a last step. */
  #prepare(outcome: GetterOutcome, result: Getter['result'], writes: PageWrites): () => Landing {
    const { getter, source, moment } = this.#asked.get(outcome.name)!
    const inputs = outcome.inputs && new Inputs(writes.replica, outcome.inputs)
    const isOutdated = inputs ? inputs.includeAny(writes) : writes.byId.size > 0
    const wire = outcome.refusal ?? outcome.thrown
    const error = wire && fromWire(wire)
    if (process.env.NODE_ENV !== 'production')
      this.call.tell({
        type: 'computed',
        isUnchanged: !result || result === getter.result,
        getter: outcome.name,
        ms: outcome.ms ?? 0,
        value: result?.value,
        error,
      })
    const isWanted = (): boolean =>
      getter.source === source && getter.phase !== 'plain' && getter.moment < moment

    return () => {
      if (outcome.refusal) return () => void (getter.source === source && getter.refuse(error))
      if (!inputs) {
        // The page gets its own error, of its own class and with its own stack, by running the getter itself.
        return () => {
          if (!isWanted()) return
          const hasThrown = getter.computeHere()
          const lags = getter.staleRuns > 0 && getter.staleRuns < MAX_STALE_RUNS
          if (hasThrown || isOutdated || lags) getter.show()
          else getter.refuse(throwsOnlyInWorker(error))
        }
      }
      // It outlives the call, so it gets no more of the member than it needs: that holds the arguments.
      const watch = isOutdated ? undefined : inputs.watch(getter, { state: this.call.member.state })
      return () => {
        // A value that was meant to stay cannot, if something that the worker did not see has changed it since.
        const isCurrent = !!watch && !watch.hasFired && (!!result || getter.phase === 'current')
        if (!isCurrent || !isWanted()) watch?.stop()
        if (isWanted()) getter.land(result, moment, isCurrent ? watch : undefined)
      }
    }
  }
}
