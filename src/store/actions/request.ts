import type { ActionRequest } from '../../protocol/store'
import { bareList } from '../../replica/lazy'
import type { Mirror } from '../../replica/mirror'
import type { Sender } from '../../replica/sender'
import type { Values } from '../../replica/types'
import { isObject } from '../../replica/values'
import type { Call } from '../call'
import { PageValue } from '../scope/boxes'
import type { Replica } from '../sync/replica'
import type { Member } from '../types'
import { copyArguments } from './copies'
import { guess, namesUsedBy } from './guesses'

/** The lists that go with an action's first transfer: its arguments, and the state for `$reset` if it may need that. */
export function* listsOfAction(
  { member, args }: Call,
  replica: Replica,
  signal: AbortSignal,
  sender: Sender,
): Generator<void, Values[]> {
  replica.realm.signals.add(signal)
  const values = yield* copyArguments(args!, replica, signal, member.options.conflict === 'retry', sender)
  return [values, member.freshState && guess(member, []).resets ? [member.freshState()] : []]
}

/** A row that a getter has made is no object of the state, yet the action may look for it in that getter. */
function derivedIn(args: Values, member: Member, { ids }: Mirror): ActionRequest['derived'] {
  const derived: ActionRequest['derived'] = []
  args.forEach((arg, at) => {
    if (!isObject(arg) || ids.has(arg)) return
    for (const name of namesUsedBy(member).names) {
      const value = member.lastValue?.(name)
      const index = (Array.isArray(value) ? bareList(value) : [value]).indexOf(arg)
      if (index >= 0) derived.push([at, name, index])
    }
  })
  return derived
}

/** What the worker is told about the action. */
export function describeAction(
  { member, args }: Call,
  { mirror, root }: Replica,
): Omit<ActionRequest, 'immer'> {
  const uses = member.uses()
  const fields = Object.entries(root.target)
  const customRefs = Array.from(mirror.customRefs, (id) => mirror.targets[id])
    // A computed's reads are checked only for a warning.
    .filter((ref) => !(ref instanceof PageValue) || process.env.NODE_ENV !== 'production')
    .map((ref) => fields.find(([, held]) => held === ref)?.[0])
  const { isReactive, callsPage, startsWork, chained } = guess(
    member,
    uses?.data ? customRefs.map(() => undefined) : customRefs,
  )
  const mayCallPage = callsPage || Object.keys(uses?.page ?? {}).length > 0
  return {
    name: member.name,
    transaction: member.options.transaction ?? (mayCallPage ? false : undefined),
    isReactive: isReactive || args!.hasRefs || !!uses?.isReactive,
    startsWork,
    chained,
    derived: derivedIn(args!.values, member, mirror),
  }
}
