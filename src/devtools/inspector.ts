import { abortError } from '../errors/pool'
import type { Api } from './api'
import { idOf, listNodes, QUEUE, type Node } from './nodes'
import { pending, recent } from './registry'
import { INSPECTOR, noteRead, refreshInspector } from './refresh'

function cancel(nodeId: string): void {
  for (const [trace, call] of [...pending]) {
    if (nodeId === QUEUE || nodeId === idOf(trace))
      call.cancel(abortError('The call was cancelled in devtools.'))
  }
}

function outline({ id, label, tags, children }: Node): Omit<Node, 'details' | 'children'> {
  return { id, label, tags, ...(children && { children: children.map(outline) }) }
}

export function addInspector(api: Api): void {
  function clear(): void {
    recent.length = 0
    refreshInspector(api)
  }

  api.addInspector({
    id: INSPECTOR,
    label: 'Offload',
    icon: 'memory',
    treeFilterPlaceholder: 'Filter by action or getter',
    actions: [
      { icon: 'refresh', tooltip: 'Refresh', action: () => refreshInspector(api) },
      { icon: 'delete', tooltip: 'Clear the recent calls', action: clear },
    ],
    nodeActions: [
      { icon: 'cancel', tooltip: 'Cancel the selected call, or the whole queue', action: cancel },
    ],
  })

  api.on.getInspectorTree((payload) => {
    if (payload.inspectorId !== INSPECTOR) return
    noteRead('Tree')
    payload.rootNodes = listNodes(payload.filter).map(outline)
  })

  api.on.getInspectorState((payload) => {
    if (payload.inspectorId !== INSPECTOR) return
    noteRead('State')
    // A call that only the filter brought into the list is not among the nodes.
    const filter = [...pending.keys()].find((trace) => idOf(trace) === payload.nodeId)?.name
    const nodes = listNodes(filter).flatMap((node) => [node, ...(node.children ?? [])])
    const sections = Object.entries(nodes.find(({ id }) => id === payload.nodeId)?.details ?? {})
    payload.state = Object.fromEntries(
      sections.map(([section, values]) => [
        section,
        Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : { key, value })),
      ]),
    )
  })
}
