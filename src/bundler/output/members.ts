import type { Member } from '../analysis/members'
import type { Reach } from '../analysis/reach'
import { isMember } from '../syntax/values'
import type { Code } from './code'
import { copyOf } from './reached'

/** The `actions`, `getters` and `mutations` fields of a served store. */
export function memberFields(members: Member[], field: (member: Member) => Code): Code {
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
