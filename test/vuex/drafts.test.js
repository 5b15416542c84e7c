import { expect, it } from 'vitest'
import { cart } from './cart.js'
import { offloaded } from './tools.js'

const frozenRows = () => Object.freeze([1, 2].map((price) => Object.freeze({ price })))

async function twice({ commit, getters, $task }) {
  commit('scale', 2)
  await $task.commit()
  commit('scale', 2)
  return getters.total
}

it.each([
  ['a frozen value', {}, () => ({ rows: frozenRows() })],
  ['a frozen value with root: true', { root: true }, () => ({ rows: frozenRows() })],
  ['a frozen value that is picked', { pick: ['rows'] }, () => ({ rows: frozenRows(), note: '' })],
  ['a state that is frozen as a whole', {}, () => Object.freeze({ rows: frozenRows() })],
])('draft: true lets mutations write to %s', async (_, options, state) => {
  const module = { ...cart({ twice: { ...options, draft: true } }), state, actions: { twice } }
  const store = offloaded({ strict: true, modules: { cart: module } })
  expect([await store.dispatch('cart/twice'), store.getters['cart/total']]).toEqual([12, 12])
  expect(Object.isFrozen(store.state.cart.rows)).toBe(true)
})
