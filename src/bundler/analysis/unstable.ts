/** The well-known calls that give something else each time. */
import { calleeName, isCall, type Node } from '../syntax/ast'
import type { Source } from '../syntax/source'
import { originOf } from '../syntax/values'

const BUILT_IN = /^(?:Math\.random|(?:Date|performance)\.now|crypto\.\w+|fetch|Symbol)$/
const RANDOM = /^(?:nanoid|uuid|ulid|v[147]|randomUUID|random|shuffle|sample|sampleSize)$/
const NOW = /^(?:Date|dayjs|moment)$/

/** Functions of packages, or their paths, that count their own calls. */
export const STATEFUL = /\buniqueId\b/

export function isUnstable(source: Source, node: Node): boolean {
  if (!isCall(node) && node.type !== 'NewExpression') return false
  const callee = source.textOf(node.callee)
  if (BUILT_IN.test(callee) || (NOW.test(callee) && node.arguments.length === 0)) return true
  const origin = originOf(source, node.callee)
  return !!origin?.from && [origin.name, calleeName(node)].some((name) => RANDOM.test(name ?? ''))
}
