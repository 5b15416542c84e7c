// @vitest-environment node
/* global fixture */
import { expect, it } from 'vitest'
import { describeInBrowsers } from '../support/browser.js'

const contents = `
  import fc from 'fast-check'
  import { createPinia } from 'pinia'
  import { defineStore } from 'pinia-offload'
  import { parity } from './test/store/parity.js'
  export { watch } from 'vue'
  export const checkParity = () => fc.assert(parity(), { seed: 3, numRuns: 100 }).then(() => 'equal')
  export const open = (state, actions, options = true) => {
    const offload = Object.fromEntries(Object.keys(actions).map((name) => [name, options]))
    return defineStore('test', { state, actions, offload })(createPinia())
  }`

describeInBrowsers('an offloaded store', (browser) => {
  it('gives the same result as a plain one', async () => {
    const { page, errors } = await browser.openFixture({ contents })
    expect(await page.evaluate(() => fixture.checkParity())).toBe('equal')
    expect(errors).toEqual([])
  })

  it('reports progress from an endless loop, stops it, and carries on', async () => {
    const { page, errors } = await browser.openFixture({ contents })
    const outcome = await page.evaluate(async () => {
      const store = fixture.open(() => ({ n: 0 }), {
        spin() {
          for (;;) this.$task.progress(++this.n)
        },
        add() {
          return ++this.n
        },
      })
      const status = store.$offload.spin
      fixture.watch(() => status.progress > 1000, status.cancel)
      return [await store.spin().catch((error) => error.name), await store.add()]
    })
    expect([outcome, errors]).toEqual([['AbortError', 1], []])
  })

  it('fetches relative to the page and drafts, under a policy without unsafe-eval', async () => {
    const { page, errors } = await browser.openFixture(
      { contents },
      {
        headers: {
          'content-security-policy': "default-src 'self'; script-src 'self' blob:; worker-src blob:",
        },
        routes: { '/rows.json': '[{"id":2}]' },
      },
    )
    const outcome = await page.evaluate(async () => {
      async function load() {
        this.rows.push(...(await (await fetch('rows.json')).json()))
      }
      const store = fixture.open(
        () => ({ rows: Object.freeze([{ id: 1 }]), node: document.body }),
        { load },
        { draft: true },
      )
      await store.load()
      return [store.rows, Object.isFrozen(store.rows), store.node === document.body]
    })
    expect([outcome, errors]).toEqual([[[{ id: 1 }, { id: 2 }], true, true], []])
  })
})
