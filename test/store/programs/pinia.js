// Random actions that use all that a Pinia store offers, run plain and offloaded while watchers and subscribers listen.
import { equal } from 'node:assert/strict'
import fc from 'fast-check'
import { createPinia, defineStore as definePlainStore, disposePinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { computed, customRef, nextTick, reactive, ref, shallowRef, toRef, toRefs, watch } from 'vue'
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

const limited = (held) =>
  customRef((track, trigger) => ({
    get: () => (track(), held),
    set: (next) => ((held = Math.min(next, 5)), trigger()),
  }))

function stateWithRefs() {
  const inner = reactive({ n: 1 })
  const shared = ref(1)
  return {
    ...state(),
    boxed: shared,
    nested: { shared, list: [ref(2)] },
    shallow: shallowRef({ n: 1, m: 1 }),
    inner,
    alias: toRef(inner, 'n'),
    limited: limited(0),
  }
}

const getterTexts = {
  ...GETTERS,
  refs: '[S.boxed, S.nested.shared, S.nested.list[0].value, S.shallow.n, S.alias, S.inner.n].join()',
}

const REFS = [
  'S.boxed += N',
  'S.nested.shared++',
  'S.nested.list[0].value += S.boxed',
  'S.nested = { shared: S.nested.list[0], list: S.nested.list }; S.log.push(S.nested.shared + 1)',
  'S.shallow = { n: N, m: S.shallow.m }',
  'S.alias += N',
  'S.inner.n *= 2',
  'S.limited += N',
  'S.log.push(S.boxed, S.nested.shared, S.shallow.n, S.alias, S.inner.n)',
  'S.log.push(S.limited)',
  'S.form.deep = arg.withRef; S.log.push(S.form.deep.b + 1)',
  'S.count += arg.ref.value + arg.computed.value',
]

const PATCHES = [
  'this.$patch({ count: N, form: { deep: { b: N } } })',
  'this.$patch({ selected: ROW })',
  'this.$patch({ selected: { n: N } })',
  'this.$patch({ selected: arg.row })',
  'this.$patch({ form: { deep: arg.fresh } })',
  'this.$patch({ rows: S.rows.slice(1), set: new Set([N]), map: new Map([[N, ROW]]) })',
  'this.$patch({ boxed: N, nested: { shared: N + 1 }, alias: N })',
  'this.$patch({ shallow: { n: N } })',
  'this.$patch({ extra: N }); S.log.push(this.extra, this.$state.extra)',
  'this.$state = { count: N, form: { a: N, deep: { b: 0 } }, boxed: N }',
  'S.log.push(Object.keys(this.$state).join(), this.$id)',
]

const THROUGH_GETTERS = [
  'for (const row of G.odd) row.n += N',
  'S.selected = G.index.get(N)',
  'S.rows = [...G.odd]',
  'G.lines.forEach((line) => (line.row.n = line.twice % 5))',
]

const SIBLINGS = [
  'S.log.push(this.helper(arg))',
  'S.count += this.sibling(arg)',
  'S.log.push(this.sibling(arg) === S.rows.length)',
  'S.log.push(await this.sibling(arg))',
  'S.log.push(this[arg.helper](arg))',
  'S.log.push(await this.later(arg))',
  'S.log.push(await Promise.all([this.later(arg), this.sibling(arg), (async () => { for (let i = 0; i < 6; i++) S.log.push(await i) })()]))',
  'await this.later(arg).then((value) => S.log.push(value))',
  'try { this.failing(N) } catch (error) { S.log.push(error.message) }',
]

const ENDINGS = [
  'return S.rows.length',
  'return ROW',
  'return { rows: S.rows.slice(N), form: S.form }',
  'throw new Error("planned")',
  'this.later(arg).then((value) => S.log.push(value))',
  'S.rows.forEach(async (row) => { for (let i = 0; i < 20; i++) await null; row.n++ })',
]

const inPatch = (text) => `this.$patch((state) => { ${fill(text, { S: 'state', n: 'N' })} })`
const inState = (text) => fill(text, { S: 'this.$state', n: 'N' })

function storeOf(kind, perCall) {
  const writes = [
    WRITES,
    WRITES,
    REFS,
    [...WRITES, ...REFS].flatMap((text) => [inPatch(text), inState(text)]),
    PATCHES,
  ]
  const reads = [...READS, 'G.refs'].map((text) => `S.log.push(${text})`)
  // One refusal would end all the actions of a call.
  const mayRun = (text) => perCall === 1 || !/limited|\$reset/.test(text)
  const simple = (kind === 'setup' ? writes : [...writes, reads, [...THROUGH_GETTERS, 'this.$reset()']]).map(
    (group) => group.filter(mayRun),
  )
  const program = fc.record({
    edits: statements([WRITES], 2),
    bodies: actionsOfCall([...simple, SIBLINGS, PAUSES], ENDINGS, perCall),
    transaction: perCall > 1 ? fc.constant(true) : fc.boolean(),
    n: fc.nat(4),
  })
  return fc.record({
    kind: fc.constant(kind),
    helper: statements(simple, 2),
    sibling: statements(simple, 2),
    offloadedGetters: fc.subarray(kind === 'setup' ? [] : Object.keys(getterTexts)),
    flush: fc.constantFrom('pre', 'post', 'sync'),
    programs: fc.array(program, { minLength: 1, maxLength: perCall > 1 ? 2 : 10, size: 'max' }),
  })
}

function textOf(list) {
  const text = list.map(({ text, n }) => fill(text, { S: 'this', G: 'this', n })).join(';\n')
  return `${text.includes('await') ? 'async ' : ''}function (arg) { ${text} }`
}

const actionOf = (list) => compile(textOf(list))

const getters = Object.fromEntries(
  Object.entries(getterTexts).map(([name, text]) => [
    name,
    compile(`function (state) { return ${fill(text, { S: 'state', G: 'this' })} }`),
  ]),
)

function definitionOf({ kind, helper, sibling, offloadedGetters, programs }, pool) {
  const actions = {
    helper: actionOf([...helper, { text: 'return S.count' }]),
    sibling: actionOf([...sibling, { text: 'return S.rows.length' }]),
    later: actionOf([{ text: 'S.count++; await null' }, ...helper, { text: 'return S.count' }]),
    failing: compile('function (n) { this.count++; if (n % 2) throw new Error("odd") }'),
  }
  const offload = Object.fromEntries(
    ['sibling', 'later', ...offloadedGetters].map((name) => [name, { pool }]),
  )
  programs.forEach(({ bodies, transaction }, index) => {
    actions[`run${index}`] = compile(inTurn(bodies.map(textOf), 'this.$state'))
    offload[`run${index}`] = { pool, transaction }
  })
  return kind === 'setup'
    ? [() => ({ ...toRefs(reactive(stateWithRefs())), ...actions }), { offload }]
    : [{ state: stateWithRefs, getters, actions, offload }]
}

/** Gives a store a view of itself, a watcher that writes to it, and a subscriber that saves the view. */
function listenTo(store, flush) {
  const view = computed(() => fingerprint(store.$state))
  const heard = { view, saved: view.value }
  store._p._e.run(() => {
    watch(
      () => store.rows.length,
      (length) => (store.echo = length),
      { flush },
    )
    store.$subscribe(() => (heard.saved = view.value))
  })
  return heard
}

function argumentOf({ rows }, n) {
  return {
    ...argumentFor(rows, n),
    helper: 'helper',
    ref: ref(n),
    computed: computed(() => n),
    withRef: { b: ref(n) },
  }
}

const outcomeOf = async (call) => {
  try {
    return { value: await call() }
  } catch (error) {
    return { error }
  }
}

const nextTask = () => new Promise(setImmediate)

/** @param counts Gets the number of programs with each outcome. */
export function piniaPrograms(pool, counts, perCall = 1) {
  const count = (outcome) => void (counts[outcome] = (counts[outcome] ?? 0) + perCall)
  return fc.asyncProperty(
    fc.oneof({ arbitrary: storeOf('option', perCall), weight: 4 }, storeOf('setup', perCall)),
    async (plan) => {
      const definition = definitionOf(plan, pool)
      const both = [definePlainStore, defineStore].map((define) =>
        define('test', ...definition)(createPinia()),
      )
      const [plain, store] = both
      const heard = listenTo(store, plan.flush)
      const names = plan.kind === 'setup' ? [] : Object.keys(getters)
      const shown = (each, value) =>
        fingerprint(
          { ...each.$state, echo: 0 },
          value,
          names.map((name) => each[name]),
        )
      const statuses = plan.offloadedGetters.map((name) => store.$offload[name])
      try {
        for (const [index, { edits, transaction, n }] of plan.programs.entries()) {
          const edit = actionOf([...edits, { text: 'S.log.length = 0' }])
          for (const each of both) edit.call(each, argumentOf(each, n))
          await nextTick()
          const before = heard.view.value
          const call = (each) => outcomeOf(() => each[`run${index}`](argumentOf(each, n)))
          const [expected, got] = await Promise.all(both.map(call))
          await nextTask()

          if (/a ref with code/.test(got.error?.message)) {
            if (transaction) equal(heard.view.value, before)
            return count('refused')
          }
          // The watcher answers a checkpoint while the action runs on, and `$reset` writes to the same key.
          if (!transaction && got.error?.code === 'CONFLICT' && got.error.path === 'echo')
            return count('conflict')
          equal(got.error?.message, expected.error?.message)
          if (got.error && transaction) return (equal(heard.view.value, before), count('rolled back'))
          await Promise.all(statuses.map(({ settled }) => settled()))
          equal(shown(store, got.value), shown(plain, expected.value))
          equal(heard.saved, fingerprint(store.$state))
          for (const { error } of statuses) equal(error, undefined)
          count('same')
        }
      } finally {
        for (const each of both) disposePinia(each._p)
      }
    },
  )
}
