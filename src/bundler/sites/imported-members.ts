import type { Member } from '../analysis/members'
import { exportsOf } from '../syntax/exports'
import type { Source } from '../syntax/source'
import { originOf, propertiesOf, resolve } from '../syntax/values'
import type { Context } from './site'

/** Actions, getters or mutations that a store takes from another file. */
export interface ImportedGroup {
  source: Source
  members: Member[]
}

/**
 * Opens up `actions: importedActions` and `...importedGetters`. The worker imports such a group whole, but only
 * the members in use must be able to run there, so it is left to the caller to check them.
 */
export async function importedGroups(
  { project, graph }: Context,
  home: Source,
  members: Member[],
): Promise<ImportedGroup[]> {
  const groups: ImportedGroup[] = []
  for (const { value, group } of members.filter(({ name }) => name === undefined)) {
    const { source, node } = await project.follow(home, value)
    const origin = originOf(source, node)
    const namespace = origin?.from && origin.name === '*' && (await project.load(origin.from, source))
    if (namespace) {
      const exported = [...exportsOf(namespace).own].map(([name, each]) => {
        const fn = resolve(namespace, each)
        graph.trusted.add(each)
        return { name, group, value: fn, node: fn }
      })
      groups.push({ source: namespace, members: exported })
    } else if (source !== home && node.type === 'ObjectExpression') {
      await graph.trust(home, value)
      groups.push({ source, members: propertiesOf(source, node).map((property) => ({ ...property, group })) })
    }
  }
  return groups
}
