import type { Member } from '../analysis/members'
import type { Reach } from '../analysis/reach'
import { isMember } from '../syntax/values'
import { keyFor, quote, type Code } from './code'
import { copyOf, STAND_INS } from './reached'

/**
 * The `actions`, `getters` and `mutations` fields of a served store. A member that was left out throws when it
 * is used: a missing getter would otherwise read as `undefined`, and give a wrong result with no error.
 */
export function memberFields(members: Member[], chosen: Set<Member>, copy: (member: Member) => Code): Code {
  const field = (member: Member): Code =>
    chosen.has(member)
      ? copy(member)
      : `${keyFor(member.name!)}: ${STAND_INS}().missing(${quote(member.name!)})`
  const groups = [...new Set(members.map((member) => member.group))]
  return groups.map((group) => [
    `${group}: {`,
    members.filter((member) => member.group === group).map((member) => [field(member), ',']),
    '}, ',
  ])
}

/** A member as it is written in an options object. */
export function copyMember(reach: Reach, { node }: Member): Code {
  return [isMember(node) || node.type === 'SpreadElement' ? '' : '...', copyOf(reach, node)]
}
