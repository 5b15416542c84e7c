import { isProxy } from 'vue'
import { throwsOnlyInWorker } from '../../errors/getters'
import { fromWire } from '../../errors/wire'
import type { Commit, GetterOutcome, GetterRequest } from '../../protocol/store'
import { batch } from '../../reactivity/batch'
import { holdOutside } from '../../reactivity/writer'
import { canChange } from '../../replica/mirror'
import type { Receiver } from '../../replica/receiver'
import { sameData } from '../../replica/same'
import type { Call } from '../call'
import type { PageWrites } from '../sync/page-writes'
import type { Replica } from '../sync/replica'
import type { Member } from '../types'
import { now, type Getter, type GetterSource } from './getter'
import type { Getters } from './getters'
import { Inputs } from './inputs'
import type { GetterJob } from './job'

/** A getter as it was when a worker was asked for it. */
interface Asked {
  getter: Getter
  source: GetterSource
  moment: number
}

/** Shows one result to its readers. */
export type Landing = () => void

/** Asks a call's worker for getters, and lands the results. */
export class GetterResults implements GetterJob {
  #asked = new Map<string, Asked>()
  /** The getters that nobody reads, and that were current before the commit. */
  #unread: Getter[] = []

  /**
   * @param candidates The getters that this call's worker can compute.
   * @param hold Takes over the landings of a commit that writes nothing.
   */
  constructor(
    readonly call: Call,
    readonly getters: Getters,
    readonly candidates: () => Getter[],
    readonly hold?: (landings: Landing[]) => void,
  ) {}

  members(): Member[] {
    return this.candidates().map(({ source }) => source.describe())
  }

  request(replica: Replica): GetterRequest[] {
    const moment = now()
    const isWanted = ({ phase, isAsking, isRead }: Getter): boolean =>
      isAsking || (!!this.call.args && isRead && (phase === 'current' || phase === 'pending'))
    this.#asked = new Map()
    return this.candidates()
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

  *receive(commit: Commit, received: Receiver, writes: PageWrites): ReturnType<GetterJob['receive']> {
    const results: Getter['result'][] = []
    for (const { name, list } of commit.getters) {
      const { getter } = this.#asked.get(name)!
      results.push(list === undefined ? undefined : yield* this.#resultOf(getter, received, list, commit))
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
        if (this.hold && !hasWrites) this.hold(landings)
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

  /** A value that is the same as the last stays the old one, so that the computed wakes nobody. */
  *#resultOf(
    { result }: Getter,
    { mirror, lists }: Receiver,
    list: number,
    commit: Commit,
  ): Generator<void, Getter['result']> {
    const [made] = lists[list]
    const value = made === mirror.state ? this.call.member.state() : holdOutside(mirror)(made)
    let outside: Set<number> | undefined
    const isSame = (old: object, fresh: object): boolean | undefined => {
      if (isProxy(fresh)) return old === fresh
      const id = mirror.ids.get(fresh)
      if (id === undefined || (outside ??= new Set(commit.dropped)).has(id)) return undefined
      // Readers do not track an object of the state that Vue does not observe. Only a new value shows them its changes.
      return old === fresh && !canChange(mirror.layouts[id]!)
    }
    return result && (yield* sameData(result.value, value, isSame)) ? result : { value }
  }

  /** Looks at the page's writes now, starts to watch after the commit's own, and shows the result in a last step. */
  #prepare(outcome: GetterOutcome, result: Getter['result'], writes: PageWrites): () => Landing {
    const { getter, source, moment } = this.#asked.get(outcome.name)!
    const inputs = outcome.inputs && new Inputs(writes.replica, outcome.inputs)
    const isOutdated = inputs ? inputs.includeAny(writes) : writes.byId.size > 0
    const wire = outcome.refusal ?? outcome.thrown
    const error = wire && fromWire(wire)
    this.call.tell({
      type: 'computed',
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
          if (getter.computeHere() || isOutdated) getter.show()
          else getter.refuse(throwsOnlyInWorker(error))
        }
      }
      let hasChanged = isOutdated
      const onChange = (): void => void ((hasChanged = true), getter.invalidate(watch!))
      const watch = isOutdated ? undefined : inputs.watch(this.call.member, onChange)
      return () => {
        // A value that was meant to stay cannot, if something that the worker did not see has changed it since.
        const isCurrent = !hasChanged && (!!result || getter.phase === 'current')
        if (!isCurrent || !isWanted()) watch?.stop()
        if (isWanted()) getter.land(result, moment, isCurrent ? watch : undefined)
      }
    }
  }
}

/** The getters that land with an action's commits: those that can be computed on its replica. */
export function gettersOfAction(call: Call, getters: Getters): GetterJob {
  const { scope, options } = call.member
  const canJoin = ({ source }: Getter): boolean => {
    const member = source.describe()
    return member.scope === scope && (member.options.pool === options.pool || !member.options.pool)
  }
  const isOffloaded = ({ phase, source }: Getter): boolean =>
    phase !== 'plain' && !source.isPlain && !source.refusal
  return new GetterResults(call, getters, () => [...getters.all.values()].filter(isOffloaded).filter(canJoin))
}
