import * as library from 'pinia-offload'
import { expect, it } from 'vitest'
import * as vue from 'vue'
import { codeIn } from '../support/docs.js'
import { freshPinia, rejection, until } from './stores.js'

/** The store that docs/stores.md exports under `name`. */
function storeOf(name) {
  const code = codeIn('docs/stores.md', `const ${name} =`).replace(/^import .*/gm, '')
  const scope = { ...library, ref: vue.ref, shallowRef: vue.shallowRef }
  const define = new Function(...Object.keys(scope), code.replace(`export const ${name} =`, 'return'))
  return define(...Object.values(scope))(freshPinia())
}

it('runs the option store', async () => {
  const orders = storeOf('useOrders')
  orders.rows = ['Ada', 'Bo'].map((customer) => ({ customer, qty: 2, price: 5 }))
  await Promise.all([orders.reprice(2), orders.search('B')])
  expect(orders.visible).toEqual([{ customer: 'Bo', qty: 2, price: 5, total: 20 }])
  expect(orders.$offload.reprice.progress).toBe(1)
})

it('runs the setup store', async () => {
  const store = storeOf('useWords')
  store.words = ['b', 'a']
  await store.sort()
  expect(store.words).toEqual(['a', 'b'])
})

it('runs the clock', async () => {
  const clock = storeOf('useClock')
  const ticking = clock.tick()
  await until(() => clock.seconds === 2)
  clock.$offload.tick.cancel()
  expect((await rejection(ticking)).name).toBe('AbortError')
})

it('runs the draft', async () => {
  const archive = storeOf('useArchive')
  const old = (archive.rows = Object.freeze([{ id: 1 }, { id: 2 }].map(Object.freeze)))
  await archive.markPaid(2)
  expect(archive.rows[0]).toBe(old[0])
  expect(archive.rows[1]).toEqual({ id: 2, paid: true })
})
