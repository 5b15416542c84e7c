// Random actions that use all that a Vuex context offers, run plain and offloaded while watchers and subscribers listen.
import { equal } from 'node:assert/strict'
import fc from 'fast-check'
import { offloadStatus, withOffload } from 'pinia-offload/vuex'
import { nextTick, toRaw } from 'vue'
import { createStore } from 'vuex'
import {
  GETTERS,
  PAUSES,
  READS,
  WRITES,
  actionsOfCall,
  argumentFor,
  compile,
  fill,
  fingerprint,
  inTurn,
  state,
  statements,
} from './source.js'

const mutations = {
  ...Object.fromEntries(
    WRITES.map((text, index) => [
      `write${index}`,
      compile(`(state, { n, arg }) => { ${fill(text, { S: 'state', n: 'n' })} }`),
    ]),
  ),
  note: (state, value) => void state.log.push(value),
  forget: (state) => void (state.log.length = 0),
  echo: (state, length) => void (state.echo = length),
  raise: (state, rows) => rows.forEach((row) => row.n++),
}

const getters = {
  ...Object.fromEntries(
    Object.entries(GETTERS).map(([name, text]) => [
      name,
      compile(`(state, getters) => ${fill(text, { S: 'state', G: 'getters' })}`),
    ]),
  ),
  whole: (state) => Object.keys(state).length + state.inner.n + Object.hasOwn(state, 'added'),
  scaled: (state, getters, rootState, rootGetters) => getters.total * rootState.rate + rootGetters.twice,
}

const COMMITS = WRITES.flatMap((_text, index) => [
  `context.commit("write${index}", { n: N, arg })`,
  `context.commit({ type: "write${index}", n: N, arg })`,
])
const note = (text) => `context.commit("note", ${text})`
const OTHERS = [
  'context.commit("raise", G.odd)',
  'context.commit("bump")',
  'context.commit("toggle")',
  note('G.whole'),
]
const ROOTS = [
  'context.commit("rate", N, { root: true })',
  'this.commit("rate", N)',
  note('G.scaled'),
  note('context.rootState.rate + context.rootGetters.twice'),
  note('this.getters["cart/total"]'),
]
const DISPATCHES = [
  note('await context.dispatch("helper", arg)'),
  note('await context.dispatch(arg.helper, arg)'),
  note('await Promise.all([context.dispatch("later", arg), context.dispatch("helper", arg)])'),
  'try { await context.dispatch("failing", N) } catch (error) { context.commit("note", error.message) }',
]
const ENDINGS = [
  'return S.rows.length',
  'return ROW',
  'return [...G.odd]',
  'throw new Error("planned")',
  'context.dispatch("later", arg).then((value) => context.commit("note", value))',
  'S.rows.forEach(async (row) => { for (let i = 0; i < 20; i++) await null; context.commit("raise", [row]) })',
]

const simple = [COMMITS, COMMITS, READS.map(note), OTHERS]
const program = (root, perCall) =>
  fc.record({
    edits: statements([COMMITS, COMMITS, OTHERS.slice(1, 3), ROOTS.slice(0, 1)], 2),
    change: fc.constantFrom(...Array(6).fill('none'), 'replaceState', 'registerModule'),
    bodies: actionsOfCall([...simple, DISPATCHES, PAUSES, ...(root ? [ROOTS] : [])], ENDINGS, perCall),
    root: fc.constant(root),
    transaction: perCall > 1 ? fc.constant(true) : fc.boolean(),
    n: fc.nat(4),
  })

const plans = (perCall) =>
  fc.record({
    helper: statements(simple, 2),
    offloadedGetters: fc.subarray(Object.keys(getters)),
    strict: fc.nat(3).map((roll) => !roll),
    wraps: fc.constantFrom('store', 'module'),
    programs: fc.array(fc.oneof(program(true, perCall), program(false, perCall)), {
      minLength: 1,
      maxLength: perCall > 1 ? 2 : 10,
      size: 'max',
    }),
  })

function textOf(list) {
  const text = list
    .map(({ text, n }) => fill(text, { S: 'context.state', G: 'context.getters', n }))
    .join(';\n')
  return `${text.includes('await') ? 'async ' : ''}function (context, arg) { ${text} }`
}

const actionOf = (list) => compile(textOf(list))

function storeOf({ helper, offloadedGetters, wraps, strict, programs }, wrap, pool) {
  const actions = {
    helper: actionOf([...helper, { text: 'return S.count' }]),
    later: actionOf([{ text: 'await null' }, ...helper, { text: 'return S.count' }]),
    failing: compile('({ commit }, n) => { commit("bump"); if (n % 2) throw new Error("odd") }'),
    edit: (context, [edit, arg]) => edit(context, arg),
  }
  const offload = Object.fromEntries(['later', ...offloadedGetters].map((name) => [name, { pool }]))
  programs.forEach(({ bodies, transaction, root }, index) => {
    actions[`run${index}`] = compile(inTurn(bodies.map(textOf), 'context.state'))
    offload[`run${index}`] = { pool, transaction, root }
  })
  const toggle = (state) => void ('added' in state ? delete state.added : (state.added = 1))
  const inner = { state: () => ({ n: 0 }), mutations: { bump: (state) => void state.n++ } }
  const cart = {
    namespaced: true,
    state,
    getters,
    mutations: { ...mutations, toggle },
    actions,
    modules: { inner },
    offload,
  }
  const options = {
    strict: strict && wrap === withOffload,
    state: () => ({ rate: 1 }),
    getters: { twice: (state) => state.rate * 2 },
    mutations: { rate: (state, rate) => void (state.rate = rate) },
  }
  const store = createStore(wraps === 'store' ? wrap(options) : options)
  // Only a module that was registered can be unregistered, which frees its replicas.
  store.registerModule('cart', wraps === 'module' ? wrap(cart) : cart)
  return store
}

/** Gives a store a watcher that commits to it, and a subscriber that saves it. */
function listenTo(store) {
  const heard = { saved: fingerprint(store.state) }
  heard.stop = store.watch(
    (state) => state.cart.rows.length,
    (length) => store.commit('cart/echo', length),
  )
  store.subscribe((_mutation, state) => (heard.saved = fingerprint(toRaw(state))))
  return heard
}

function shown(store, value) {
  const values = Object.keys(getters).map((name) => store.getters[`cart/${name}`])
  return fingerprint({ ...store.state, cart: { ...store.state.cart, echo: 0 } }, value, values)
}

const argumentOf = (store, n) => ({ ...argumentFor(store.state.cart.rows, n), helper: 'helper' })

/** @param counts Gets the number of programs with each outcome. */
export function vuexPrograms(pool, counts, perCall = 1) {
  const count = (outcome) => void (counts[outcome] = (counts[outcome] ?? 0) + perCall)
  return fc.asyncProperty(plans(perCall), async (plan) => {
    const both = [(options) => options, withOffload].map((wrap) => storeOf(plan, wrap, pool))
    const [plain, store] = both
    const heard = listenTo(store)
    const statuses = () => plan.offloadedGetters.map((name) => offloadStatus(store, `cart/${name}`))
    try {
      for (const [index, { edits, change, transaction, n }] of plan.programs.entries()) {
        const edit = actionOf([...edits, { text: 'context.commit("forget")' }])
        for (const each of both) {
          if (change === 'replaceState')
            each.replaceState({ ...each.state, cart: { ...state(), inner: { n } } })
          if (change === 'registerModule') each.registerModule(`late${index}`, { state: () => ({ n }) })
          await each.dispatch('cart/edit', [edit, argumentOf(each, n)])
        }
        await nextTick()
        const before = heard.saved
        const call = async (each) => ({ value: await each.dispatch(`cart/run${index}`, argumentOf(each, n)) })
        const [expected, got] = await Promise.all(
          both.map((each) => call(each).catch((error) => ({ error }))),
        )
        await new Promise(setImmediate)

        equal(got.error?.message, expected.error?.message)
        equal(heard.saved, fingerprint(toRaw(store.state)))
        if (got.error && transaction) return (equal(heard.saved, before), count('rolled back'))
        await Promise.all(statuses().map(({ settled }) => settled()))
        equal(shown(store, got.value), shown(plain, expected.value))
        for (const { error } of statuses()) equal(error, undefined)
        count('same')
      }
    } finally {
      heard.stop()
      store.unregisterModule('cart')
    }
  })
}
