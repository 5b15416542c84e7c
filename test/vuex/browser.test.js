// @vitest-environment node
/* global fixture */
import { expect, it } from 'vitest'
import { bundle, describeInBrowsers } from '../support/browser.js'
import { codeIn } from '../support/docs.js'

const LIBRARY = `
  export { createPool } from 'pinia-offload/core'
  export * from 'pinia-offload/vuex'
  export { createStore } from 'vuex'
  export { cart } from './test/vuex/cart.js'`

/** The policy forbids evaluating text, so only the module's own functions can run. */
async function withWorkerModule(browser, code) {
  const contents = `
    import { serve } from 'pinia-offload/worker'
    import * as modules from './test/vuex/cart.js'
    const cart = modules.cart()
    ${code.replace(/^import .*/gm, '')}`
  return browser.openFixture(
    { contents: LIBRARY },
    {
      headers: { 'content-security-policy': "default-src 'self'" },
      routes: { '/worker.js': await bundle({ contents }) },
    },
  )
}

describeInBrowsers('Vuex', (browser) => {
  it('offloads in a strict store, with one mutation, and cancels', async () => {
    const { page, errors } = await browser.openFixture({ contents: LIBRARY })
    const seen = await page.evaluate(async () => {
      const { cart, createStore, offloadStatus, withOffload } = fixture
      const modules = { cart: cart({ reprice: true, where: true, hang: true }) }
      const store = createStore(withOffload({ strict: true, modules }))
      const types = []
      store.subscribe(({ type }) => types.push(type))
      const status = offloadStatus(store, 'cart/hang')
      store.watch(() => status.progress, status.cancel)
      return {
        where: await store.dispatch('cart/where'),
        cancelled: await store.dispatch('cart/hang').catch(({ name }) => name),
        result: await store.dispatch('cart/reprice', 2),
        total: store.getters['cart/total'],
        types,
      }
    })
    expect(seen).toEqual({
      where: 'worker',
      cancelled: 'AbortError',
      result: 120,
      total: 120,
      types: ['cart/reprice'],
    })
    expect(errors).toEqual([])
  })

  const repriceAll = async () => {
    const { cart, createPool, createStore, withOffload } = fixture
    const pool = createPool({ worker: () => new Worker('/worker.js', { type: 'module' }) })
    const module = (rest) => ({ ...cart({ reprice: { pool, root: true } }), ...rest })
    const store = createStore(
      withOffload(module({ modules: { shop: module({ modules: { cart: module() } }) } })),
    )
    const reprice = (prefix) =>
      store.dispatch(`${prefix}reprice`, 2).catch(({ code, message }) => `${code} ${message}`)
    return [await reprice(''), await reprice('shop/'), await reprice('shop/cart/')]
  }

  it('runs a whole tree of modules from a worker module', async () => {
    const code = `serve({ '/': { ...cart, modules: { shop: { ...cart, modules: { cart } } } } })`
    const { page, errors } = await withWorkerModule(browser, code)
    expect(await page.evaluate(repriceAll)).toEqual([120, 120, 120])
    expect(errors).toEqual([])
  })

  it('runs a module that is served under its path, and names those that are not served', async () => {
    const { page } = await withWorkerModule(browser, codeIn('docs/vuex.md', 'serve('))
    expect(await page.evaluate(repriceAll)).toEqual([
      expect.stringMatching(/^MISSING_SCOPE .*action "reprice" of "\/"/),
      expect.stringMatching(/^MISSING_SCOPE .*action "reprice" of "shop"/),
      120,
    ])
  })
})
