import { isFunction } from '../syntax/ast'
import type { Binding } from '../syntax/scope'
import { isReassigned, returnedBy } from '../syntax/values'
import { insert, quote, type Edit } from './code'

const VARIABLES = `[Symbol.for('pinia-offload.variables')]`

/** How a file, or a setup function in it, offers some of its variables to the page's side of a store. */
export function offers(key: string, end: number, bindings: Binding[]): Edit[] {
  return [...new Set(bindings.map(({ scope }) => scope))].map((scope) => {
    const fields = bindings
      .filter((each) => each.scope === scope)
      .map(
        ({ name }, index, all) =>
          `get ${name}() { return ${name} }, ${isReassigned(all[index]) ? `set ${name}(_) { ${name} = _ }, ` : ''}`,
      )
    const variables = `() => ({ ${[...new Set(fields)].sort().join('')}})`
    if (!isFunction(scope))
      return insert(end, `\n// @ts-ignore\n;(globalThis${VARIABLES} ??= {})[${quote(key)}] = ${variables};\n`)
    return insert(returnedBy(scope)!.start! + 1, `${VARIABLES}: ${variables}, `)
  })
}
