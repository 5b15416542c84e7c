import { defineStore } from 'pinia-offload'
import { expect, it, onTestFinished, vi } from 'vitest'
import { freshPinia } from '../store/stores.js'
import { codeIn } from '../support/docs.js'

/** The store that a page exports. */
function storeIn(page) {
  const code = codeIn(page, 'const useOrders =').replace(/^import .*/gm, '')
  return new Function('defineStore', code.replace('export const useOrders =', 'return'))(defineStore)(
    freshPinia(),
  )
}

it('runs the getters of their page', async () => {
  const orders = storeIn('docs/getters.md')
  expect([orders.visible.length, orders.revenue]).toEqual([1, 0])
  await orders.$offload.revenue.settled()
  expect(orders.revenue).toBe(20)
})

it('runs the page call of its page', async () => {
  const replies = [new Response('a,b\nc,d'), new Response('', { status: 401 })]
  vi.stubGlobal('fetch', async () => replies.shift())
  onTestFinished(vi.unstubAllGlobals)
  const orders = storeIn('docs/page-calls.md')
  await orders.load()
  await orders.load()
  expect(orders.rows.flat()).toEqual(['a', 'b', 'c', 'd'])
  expect(orders.$state).toMatchObject({ loading: false, problem: 'The server answered 401' })
})
