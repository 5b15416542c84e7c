import { devtools, DevToolsContextHookKeys, DevToolsMessagingHookKeys, getInspector } from '@vue/devtools-kit'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { add, detailsOf, nodeNamed, storeWith } from './attached.js'

const { hooks } = devtools.ctx
const isOurs = ({ inspectorId }) => inspectorId === 'pinia-offload'

function onDelivery(key, listener) {
  onTestFinished(hooks.hook(key, (payload) => void (isOurs(payload) && listener(payload))))
}

/** An ordinary hook would run only after the debounce. */
function onOffer(key, listener) {
  onTestFinished(
    hooks.beforeEach(({ name, args }) => name === key && isOurs(args.at(-1)) && listener(args.at(-1))),
  )
}

describe.each([
  {
    part: 'tree',
    offered: DevToolsContextHookKeys.SEND_INSPECTOR_TREE,
    delivered: DevToolsMessagingHookKeys.SEND_INSPECTOR_TREE_TO_CLIENT,
    read: ({ rootNodes }) => rootNodes.at(-1).children.map(({ label }) => label),
    expected: ['shop.add'],
  },
  {
    part: 'state',
    offered: DevToolsContextHookKeys.SEND_INSPECTOR_STATE,
    delivered: DevToolsMessagingHookKeys.SEND_INSPECTOR_STATE_TO_CLIENT,
    read: ({ state }) => state.calls[0].value,
    expected: 1,
  },
])("the panel's $part", ({ offered, delivered, read, expected }) => {
  /** Selects the recent calls, makes one, and waits until the panel has it. */
  async function showCall() {
    const shown = []
    const node = await nodeNamed('Recent')
    getInspector('pinia-offload').selectedNodeId = node.id
    await detailsOf(node)
    onDelivery(delivered, (payload) => shown.push(read(payload)))
    await storeWith({ add }).add(1)
    await expect.poll(() => shown.at(-1)).toEqual(expected)
  }

  it('is sent after a call', showCall)

  it('arrives although updates of other plugins take its place', async () => {
    let rivals = 2
    onOffer(offered, ({ plugin }) => {
      if (rivals-- > 0) setTimeout(() => hooks.callHook(offered, { inspectorId: 'components', plugin }))
    })
    await showCall()
    expect(rivals).toBeLessThan(0)
  })
})

describe('offering an update', () => {
  /** How often a shown tree is offered after one refresh. */
  async function countOffers({ isRead }) {
    vi.resetModules()
    const { noteRead, refreshInspector } = await import('../../src/devtools/refresh')
    vi.useFakeTimers()
    onTestFinished(() => vi.useRealTimers())
    const sendInspectorTree = vi.fn(() => isRead && noteRead('Tree'))
    noteRead('Tree')
    refreshInspector({ sendInspectorTree })
    vi.runAllTimers()
    return sendInspectorTree.mock.calls.length
  }

  it('stops once devtools have read it', async () => {
    expect(await countOffers({ isRead: true })).toBe(1)
  })

  it('gives up if they never do', async () => {
    expect(await countOffers({ isRead: false })).toBe(9)
  })
})
