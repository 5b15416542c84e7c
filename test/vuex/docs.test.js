import * as library from 'pinia-offload/vuex'
import { expect, it } from 'vitest'
import { createStore } from 'vuex'
import { codeIn } from '../support/docs.js'

const AsyncFunction = (async () => {}).constructor

/** Runs the page's first recipe and then the one that contains `text`, and returns `outcome`. */
function follow(text, outcome) {
  const code = ['createStore(', text].flatMap((each) => (each ? codeIn('docs/vuex.md', each) : [])).join('\n')
  const names = { ...library, createStore }
  const body = `${code.replace(/^import .*/gm, '')}\nreturn ${outcome}`
  return new AsyncFunction(...Object.keys(names), body)(...Object.values(names))
}

it('reprices the cart', async () => {
  expect(await follow('', '[total, store.state.cart.rows]')).toEqual([60, [{ price: 20 }, { price: 40 }]])
})

it('gives the status and the patches', async () => {
  expect(await follow('await warmUp', '[status.pending, paths]')).toEqual([
    false,
    ['cart.rows.0.price', 'cart.rows.1.price'],
  ])
})

it('reaches other modules', async () => {
  expect(await follow('applyRate', `[withRate, store.getters['cart/total']]`)).toEqual([90, 90])
})
