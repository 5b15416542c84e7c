import { describe, expect, it } from 'vitest'
import { importProject } from './build.js'

const HEAD = `
  import { createPinia, setActivePinia, storeToRefs } from 'pinia'
  import { defineStore } from 'pinia-offload'
  import { computed, reactive, readonly, ref, shallowRef, watch } from 'vue'
  import { isMainThread } from 'node:worker_threads'
  setActivePinia(createPinia())
  const pause = () => new Promise((resolve) => setTimeout(resolve))
`

/**
 * Runs each app plain, in a worker and inline. An app is `[right, main, files]`: its `main.ts` exports a function
 * that must give `right` each time. In it, `here()` fails unless the code around it has left the page's thread.
 */
export function describeApps(title, apps) {
  describe.each(['plain', 'worker', 'inline'])(`${title} (%s)`, (target) => {
    const here = `const here = () => { if (isMainThread && ${target === 'worker'}) throw new Error('On the page') }\n`
    it.each(Object.entries(apps))('%s', async (_, [right, main, files]) => {
      const app = await importProject({ 'main.ts': HEAD + here + main, ...files }, target)
      expect(JSON.parse(JSON.stringify(await app.default()))).toEqual(right)
    })
  })
}
