import { run } from 'pinia-offload'
import { withOffload } from 'pinia-offload/vuex'
import { expect, it } from 'vitest'
import { createStore } from 'vuex'
import { checkOutsideNames } from '../../src/devtools/checks/outside-names.ts'
import { fresh, storeOf, warnings } from './warnings.js'

const escape = (text) => text.replaceAll('<', '&lt;')
const RATE = 2

/** The names that a function with this text is warned of. */
function doubtsOf(text) {
  checkOutsideNames((0, eval)(`(${text})`), fresh('f'))
  return warnings.map((warning) => /If "(.*?)"/.exec(warning)[1])
}

it.each([
  ['(text) => escape(text)', 'escape'],
  ['(text) => `<b>${unescape(text)}</b>`', 'unescape'],
  ['(list) => list.filter(isFinite)', 'isFinite'],
  ['() => ({ text: toString(5) })', 'toString'],
  ['() => Math.round(performance.good)', 'performance'],
  ['() => Event.SAVED', 'Event'],
  ['() => (typeof RATE === "number" ? RATE : 1)', 'RATE'],
  ['function (a) { if (typeof onDone === "function") { onDone(a) } }', 'onDone'],
  ['(a) => { const b = a / 2, c = escape(a) / 2; return b + c }', 'escape'],
])('doubts %s', (text, name) => expect(doubtsOf(text)).toEqual([name]))

it.each([
  '(x) => isNaN(x) || isFinite(x) || Math.max(...[x].map(parseFloat).filter(Boolean)) + performance.now()',
  '() => [typeof window, typeof process, typeof Deno, typeof OffscreenCanvas, typeof importScripts, typeof fetch]',
  'function (a, { b, c: [d] = [] }, ...e) { return [typeof a, typeof b, typeof d, typeof e, typeof this.x, typeof arguments] }',
  '() => { let a, b = 1, { c } = {}; for (const [k, v] of []) typeof k + typeof v; return typeof a + typeof b + typeof c }',
  '() => { try { [].map(x => typeof x) } catch (error) { return typeof error } }',
  'function walk() { function escape() {} class Event {} return [escape(), Event.x, typeof walk] }',
  '(a) => [a.escape(), a?.toString(), { escape: 1, toString() { return 1 } }, CSS.escape]',
  '(a) => ["escape(a)", \'typeof x\', `escape ${a} typeof y`, /escape(typeof z)/] // escape(a)\n',
  '(a) => toString.call(a) + hasOwnProperty.call(a, 1)',
  '() => { if (Math.future) Math.future(); return Object.later ? Object.later() : globalThis.mine + self.mine }',
])('says nothing of %s', (text) => expect(doubtsOf(text)).toEqual([]))

it.each([
  '() => (typeof window === "undefined" ? "" : localStorage.getItem("unit"))',
  '() => globalThis.document?.title',
])('warns of a use of the page behind a guard: %s', (text) => {
  checkOutsideNames((0, eval)(`(${text})`), fresh('f'))
  expect(warnings).toEqual([expect.stringContaining('In a worker it never is')])
})

it('warns once for an action and what it calls, and not for code that stays on the page', async () => {
  const store = storeOf({
    state: () => ({ out: '' }),
    getters: { rate: () => (typeof RATE === 'number' ? RATE : 1) },
    actions: {
      go() {
        this.out = this.clean('a') + this.rate
      },
      clean: (text) => escape(text),
      stays: (text) => unescape(text),
    },
    offload: { go: true },
  })
  await store.go()
  await store.go()
  expect(warnings.sort()).toEqual([
    expect.stringMatching(/list\d+\.go tests `typeof RATE`/),
    expect.stringMatching(/list\d+\.go uses "escape"/),
  ])
})

it('warns for an offloaded getter, a Vuex mutation and `run`', async () => {
  const store = storeOf({ getters: { safe: () => escape('<') }, offload: { safe: { initial: '' } } })
  await store.$offload.safe.settled()
  const options = {
    state: () => ({ out: '' }),
    mutations: { set: (state, text) => (state.out = escape(text)) },
    actions: { go: ({ commit }) => commit('set', '<') },
    offload: { go: true },
  }
  await createStore(withOffload(options)).dispatch('go')
  await run(function clean() {
    return escape('<')
  })
  expect(warnings.map((warning) => /(\w+) uses "escape"/.exec(warning)[1])).toEqual(['safe', 'go', 'clean'])
})
