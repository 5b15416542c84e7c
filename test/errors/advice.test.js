import { createPinia } from 'pinia'
import { defineStore, run } from 'pinia-offload'
import { expect, it } from 'vitest'

const helper = () => 1
const messageOf = (promise) =>
  promise.then(
    () => 'It did not fail.',
    ({ message }) => message,
  )

function inStore(work, state = {}) {
  const store = defineStore('shop', { state: () => state, actions: { work }, offload: { work: true } })(
    createPinia(),
  )
  return messageOf(store.work()).finally(() => store.$dispose())
}

it('recommends the plugin for a helper', async () => {
  expect(await messageOf(run(() => helper()))).toMatch(/"helper".*bundler plugin/)
  expect(await inStore(() => helper())).toMatch(/"helper".*bundler plugin/)
})

it.each([
  ['"document"', () => messageOf(run(() => document.title))],
  ['"window"', () => inStore(() => window.innerWidth)],
  [
    '"this.count"',
    () =>
      messageOf(
        run(function () {
          return this.count
        }),
      ),
  ],
  [
    '"this.$dispose"',
    () =>
      inStore(function () {
        this.$dispose()
      }),
  ],
])('does not recommend it for %s', async (name, fail) => {
  const message = await fail()
  expect(message).toContain(name)
  expect(message).not.toContain('plugin')
})

it('names no minified class', async () => {
  class Zt {
    format() {}
  }
  const used = await inStore(
    function () {
      this.price.format()
    },
    { price: new Zt() },
  )
  expect(used).toMatch(/The class member "format" does not exist/)
  const made = await inStore(
    function () {
      this.price = new (class Zt {})()
    },
    { price: null },
  )
  expect(made).toMatch(/price is a new class instance/)
  const kept = await inStore(
    function () {
      return this.price.amount
    },
    { price: new (class Zt extends WeakMap {})() },
  )
  expect(kept).toContain('placeholder')
  expect(used + made + kept).not.toContain('Zt')
})
