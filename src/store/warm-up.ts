import { Call } from './call'
import type { Engine } from './engine'
import { sharesReplica } from './sync/replicas'
import type { Member } from './types'

/** Starts the workers that `members` will use, and sends them the state. */
export async function warmUpMembers(engine: Engine, members: Member[]): Promise<void> {
  const shared = members.filter(({ options }) => !options.dedicated)
  // Members that share a replica need only one of them sent.
  const distinct = shared.filter(
    (member, index) => index === shared.findIndex((other) => sharesReplica(member, other)),
  )
  await Promise.all(
    distinct.map(async (member) => {
      const call = new Call(member, undefined)
      void engine.start(call, engine.turns)
      await call.promise
    }),
  )
}
