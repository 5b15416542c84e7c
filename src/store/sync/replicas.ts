import type { Thread } from '../../pool'
import type { Reader } from '../../replica/reader'
import type { Member } from '../types'
import type { Replica } from './replica'

/** More are made while calls wait for the page, and closed again once those have ended. */
const MAX_FREE = 2

const pickOf = ({ options: { pick } }: Member): string => JSON.stringify(pick ? [...pick].sort() : null)

export function keyOf(thread: Thread, member: Member): string {
  return JSON.stringify([thread.id, member.scope, pickOf(member)])
}

export function sharesReplica(a: Member, b: Member): boolean {
  return a.scope === b.scope && a.options.pool === b.options.pool && pickOf(a) === pickOf(b)
}

/** The replicas of one store: one for each worker that it has run in, and for each set of picked keys. */
export class Replicas {
  /** The one that was used last comes last. */
  readonly all = new Set<Replica>()

  /** Shared by all, and made along with the first. */
  reader: Reader | undefined

  #taken = new Set<Replica>()

  /** The free replica for a member in this worker, if there is one. */
  find(thread: Thread, member: Member): Replica | undefined {
    return this.#free(keyOf(thread, member)).at(-1)
  }

  /** Keeps a replica for one call, until `putBack`. */
  take(thread: Thread, member: Member, create: () => Replica): Replica {
    for (const old of this.#free(keyOf(thread, member))) if (old.modules !== member.modules) old.close()
    const replica = this.find(thread, member) ?? create()
    this.all.add(replica)
    this.#taken.add(replica)
    return replica
  }

  putBack(replica: Replica): void {
    this.#taken.delete(replica)
    if (this.all.delete(replica)) this.all.add(replica)
    for (const spare of this.#free(replica.key).slice(0, -MAX_FREE)) spare.close()
  }

  /** Whether the object is in any of them. */
  has(target: object): boolean {
    for (const { mirror } of this.all) if (mirror.ids.has(target)) return true
    return false
  }

  close(): void {
    for (const replica of this.all) replica.close()
  }

  #free(key: string): Replica[] {
    return [...this.all].filter((replica) => replica.key === key && !this.#taken.has(replica))
  }
}
