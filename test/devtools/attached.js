/** Attaches the real @vue/devtools-kit to the test's page. Import it before anything mounts an app. */
import { devtools, DevToolsContextHookKeys, getInspector, toggleHighPerfMode } from '@vue/devtools-kit'
import { createPinia, disposePinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { beforeAll, beforeEach, onTestFinished, vi } from 'vitest'
import { createApp } from 'vue'

const inspectorId = 'pinia-offload'

/** The timeline events of the present test. */
export const events = []

devtools.init()
devtools.ctx.hooks.hook(DevToolsContextHookKeys.TIMELINE_EVENT_ADDED, ({ options, plugin }) => {
  if (plugin.descriptor.id === 'pinia-offload') events.push(options.event)
})

export function add(amount) {
  return (this.count += amount)
}

export function storeWith(actions, { state = { count: 0 }, options = true } = {}) {
  const pinia = createPinia()
  onTestFinished(() => disposePinia(pinia))
  const offload = Object.fromEntries(Object.keys(actions).map((name) => [name, options]))
  return defineStore('shop', { state: () => state, actions, offload })(pinia)
}

export const inspector = () => getInspector(inspectorId)?.options
export const tree = (filter = '') => devtools.api.getInspectorTree({ inspectorId, filter })
export const nodeNamed = async (label, filter) => (await tree(filter)).find((node) => node.label === label)
export const tagsOf = (node) => node.tags.map(({ label }) => label)

/** What the panel shows for a node, as an object for each section. */
export async function detailsOf({ id }) {
  const sections = Object.entries(await devtools.api.getInspectorState({ inspectorId, nodeId: id }))
  const toObject = (fields) => Object.fromEntries(fields.map(({ key, value }) => [key, value]))
  return Object.fromEntries(sections.map(([name, fields]) => [name, toObject(fields)]))
}

beforeAll(async () => {
  // The store comes first, as when a router guard uses it.
  defineStore('early', {})(createPinia())
  createApp({ render: () => null }).mount(document.createElement('div'))
  await vi.waitUntil(() => devtools.ctx.state.connected, 60_000)
  toggleHighPerfMode(false)
  await vi.waitUntil(inspector, 60_000)
})

beforeEach(() => {
  events.length = 0
  inspector()
    .actions.find(({ icon }) => icon === 'delete')
    .action()
})
