// @vitest-environment node
import { expect, it } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'

// Under Node, Pinia's own devtools plugin does nothing.
const contents = `
  import { devtools, DevToolsContextHookKeys, toggleHighPerfMode } from '@vue/devtools-kit'
  import { createPinia } from 'pinia'
  import { defineStore } from 'pinia-offload'
  import { createApp } from 'vue'

  devtools.init()
  export const events = []
  devtools.ctx.hooks.hook(DevToolsContextHookKeys.TIMELINE_EVENT_ADDED, ({ options: { layerId, event } }) => {
    events.push({ layerId, title: event.title, subtitle: event.subtitle, groupId: event.groupId })
  })
  const useCounter = defineStore('counter', {
    state: () => ({ count: 0 }),
    actions: { add(amount) { this.count += amount } },
    offload: { add: true },
  })
  createApp({ render: () => null }).use(createPinia()).mount('#app')
  while (!devtools.ctx.state.connected) await new Promise((resolve) => setTimeout(resolve))
  toggleHighPerfMode(false)
  export const store = useCounter()
  while (!(await devtools.api.getInspectorTree({ inspectorId: 'pinia-offload', filter: '' })).length) {
    await new Promise((resolve) => setTimeout(resolve))
  }
`

describeInBrowsers("Pinia's own timeline", (browser) => {
  it.each(['pinia', 'pinia3'])('groups each commit under its action, with %s', async (pinia) => {
    const { page, errors } = await browser.openFixture({ contents }, { esbuild: { alias: { pinia } } })
    const events = await page.evaluate(async () => {
      const { store, events } = window.fixture
      await Promise.all([store.add(1), store.add(2)])
      return events
    })
    const ofPinia = events.filter(({ layerId }) => layerId === 'pinia:mutations')
    const titlesIn = ({ groupId }) =>
      ofPinia.filter((event) => event.groupId === groupId).map(({ title }) => title)
    const starts = ofPinia.filter(({ subtitle }) => subtitle === 'start')
    expect(starts.map(titlesIn)).toEqual(Array(2).fill(['🛫 add', '$patch', '🛬 add']))
    expect(events.filter(({ subtitle }) => subtitle === 'done')).toHaveLength(2)
    expect(errors).toEqual([])
  })
})
