/** Random actions that use the page in every position of an expression, run plain and as the plugin rewrites them. */
import fc from 'fast-check'
import { vi } from 'vitest'
import { compileProject, importProject } from './build.js'

/**
 * In a form, `E` is any expression, `S` any statement, and `C` one with no `await`. No form has a part of the page
 * ahead of a part of the worker's that uses the page, since the page works out its parts last.
 */
const ATOMS = [
  ...['1', '2', '0', 'a', 'b', 'a++', 'this.n', '++this.n', 'this.rows.length', 'useOther().rows.length'],
  ...['page.level', 'page.level++', 'page.next()', `Number(localStorage.getItem('k'))`],
]
const EXPRESSIONS = [
  ...['(E + E)', '(E ? E : E)', '(E && E)', '(E || E)', '(E ?? E)', '(E, E)', '(a = E)', '(this.n += E)'],
  ...['[E, E].length', '({ key: E }).key', 'Number(`${E}`)', 'Math.max(...[E, E])', '(E as number)', '(E)!'],
  ...['page.log(E)', 'page.log(b, E)', 'page.log(...[E])', 'page.log?.(E)', 'page.box(E).value'],
  ...['(page.level = E)', '(page.level += a++)', '(page.level ||= E)', '(page.table[E] ?? 0)'],
  ...[
    '(await api.get(E))',
    '(await api.get(E).then((x) => x + 1))',
    '(await Promise.all([api.get(E), E]))[1]',
  ],
  ...['twice(E)', 'noted(E)', 'this.bump(E)', 'this.note(E)', 'useOther().bump(E)'],
]
const STATEMENTS = [
  ...['E', 'void E', 'a = E', 'b += E', 'this.n = E', 'this.rows.push(E)', '[a, b] = [E, E]'],
  ...['page.log(E)', 'page.level = E', 'page.table[E] = a', 'page.table[a] ??= E', 'delete page.table[E]'],
  ...[`localStorage.setItem('k', E)`, 'api.get(E)', 'await api.get(E)', 'E && page.log(E)'],
  ...['noted(E)', 'this.note(E)', 'page.log(E ? page.level : E)', 'useOther().note(E)', 'useOther().n = E'],
]
const BLOCKS = [
  ...['if (E) { S } else { S }', 'if (E) return E', 'switch (E) { case 1: S; break; default: S }'],
  ...['try { S; page.fail(E); S } catch { S }', 'try { await api.refuse(E) } catch { S } finally { S }'],
  ...['for (const each of [E, 1]) { S }', '{ const { value = E } = { value: E }; b = value }'],
  ...[
    '[E, 1].forEach((each) => { C })',
    'await (async () => { S; S })()',
    'await api.get(E).then(() => { C })',
  ],
  ...['{ const step = () => { C }; step(); S }', '{ const later = api.get(E); S; b = await later }'],
]

function fill(forms, parts) {
  return fc.constantFrom(...forms).chain((form) => {
    const pieces = form.split(/\b([ESC])\b/).map((piece) => parts[piece] ?? fc.constant(piece))
    return fc.tuple(...pieces).map((texts) => texts.join(''))
  })
}

const expression = (depth) =>
  depth === 0 ? fill(ATOMS, {}) : fc.oneof(expression(0), fill(EXPRESSIONS, { E: expression(depth - 1) }))

const waits = (code) => code.includes('await')

/** The bodies of an action and of a sibling that it may call. */
function programs(depth) {
  const E = expression(depth)
  const S = fill(STATEMENTS, { E })
  const C = S.filter((code) => !waits(code))
  const statements = (...more) =>
    fc
      .array(fc.oneof(S, S, fill(BLOCKS, { E, S, C }), ...more), { minLength: 1, maxLength: 3 })
      .map((all) => `let a = 1, b = 2; ${all.join('; ')}`)
  return fc.tuple(statements(fc.constant('this.step()')), E, statements()).map(([work, last, step]) => {
    const call = `${waits(step) ? 'await ' : ''}this.step()`
    const bodies = [
      `${work.replaceAll('this.step()', call)}; return [a, b, ${last}]`,
      work.includes('this.step') ? step : '',
    ]
    return bodies.map((body) => body.replaceAll('page.', 'window.app.'))
  })
}

const SIBLINGS = { bump: 'return (this.n += by)', note: 'this.rows.push(by); return window.app.log(by)' }

const asyncFor = (body) => (waits(body) ? 'async' : '')

const PINIA = `import { defineStore } from 'pinia-offload'`
const ON_PINIA = `const store = useIt()
  export default { state: store.$state, call: async (name) => store[name]() }`

/** Each writes a store, from its actions' names and bodies. */
export const STYLES = {
  options: (actions, offload) => `${PINIA}
    const useIt = defineStore('it', {
      state: () => ({ n: 1, rows: [] }),
      actions: { ${actions.map(([name, body]) => `${asyncFor(body)} ${name}(by) { ${body} }`).join(',\n')} },
      offload: ${offload},
    })
    ${ON_PINIA}`,
  setup: (actions, offload) =>
    `${PINIA}
    import { ref } from 'vue'
    const useIt = defineStore('it', () => {
      const n = ref(1), rows = ref([])
      ${actions.map(([name, body]) => `${asyncFor(body)} function ${name}(by) { ${body} }`).join('\n')}
      return { n, rows, ${actions.map(([name]) => name)} }
    }, { offload: ${offload} })
    ${ON_PINIA}`
      .replaceAll(/this\.(n|rows)\b/g, '$1.value')
      .replaceAll('this.', ''),
  vuex: (actions, offload) =>
    `import { createStore } from 'vuex'
    import { withOffload } from 'pinia-offload/vuex'
    const store = createStore(withOffload({
      state: () => ({ n: 1, rows: [] }),
      mutations: { bump(state, by) { state.n += by } },
      actions: { ${actions.map(([name, body]) => `${asyncFor(body)} ${name}({ state, commit, dispatch }, by) { ${body} }`).join(',\n')} },
      offload: ${offload},
    }))
    export default { state: store.state, call: async (name) => store.dispatch(name) }`
      .replaceAll('this.bump(', `~~commit('bump', `)
      .replaceAll(/(?<=[;{] )this\.note\(/g, `dispatch('note', `)
      .replaceAll('this.note(', 'noted(')
      .replaceAll(/this\.(step\d+)\(\)/g, `dispatch('$1')`)
      .replaceAll('this.', 'state.'),
}

function projectOf(style, list) {
  const works = list.map(([body], index) => [`work${index}`, body.replaceAll('this.step', `$&${index}`)])
  const steps = list.map(([, body], index) => [`step${index}`, body])
  const offload = `{ ${works.map(([name]) => `${name}: true`)} }`
  return {
    'main.ts': `import { api } from './api'
      import { useOther } from './other'
      export { useOther }
      const twice = (n) => n * 2
      const noted = (n) => window.app.log(n)
      ${STYLES[style]([...Object.entries(SIBLINGS), ...works, ...steps], offload)}`,
    'other.ts': `import { createPinia, defineStore, setActivePinia } from 'pinia'
      setActivePinia(createPinia())
      export const useOther = defineStore('other', {
        state: () => ({ n: 1, rows: [] }),
        actions: { ${Object.entries(SIBLINGS).map(([name, body]) => `${name}(by) { ${body} }`)} },
      })`,
    'api.ts': `export const api = {
      async get(n) { return window.app.log(n) },
      async refuse(n) { window.app.fail(n) },
    }`,
  }
}

async function outcomeOf({ default: { state, call }, useOther }, index) {
  const calls = []
  const items = new Map([['k', '3']])
  const log = (...numbers) => calls.push(numbers) + numbers.reduce((sum, n) => sum + n, 0)
  const fail = (n) => {
    throw new Error(`Failed with ${log(n)}`)
  }
  const app = { level: 1, table: { 1: 5 }, log, fail, next: () => log(), box: (n) => ({ value: log(n) }) }
  vi.stubGlobal('window', { app })
  vi.stubGlobal('localStorage', {
    getItem: (key) => items.get(key),
    setItem: (key, n) => items.set(key, `${n}`),
  })
  const states = [state, useOther().$state].map((each) => Object.assign(each, { n: 1, rows: [] }))
  const [{ value, reason }] = await Promise.allSettled([call(`work${index}`)])
  vi.unstubAllGlobals()
  return {
    reason,
    text: JSON.stringify({ value, reason: reason?.message, states, calls, app, items: [...items] }),
  }
}

/**
 * Counts the actions that give the plain result, that the build refuses, and that differ with an error or a warning.
 * `silent` has those that differ with neither.
 */
export async function comparePrograms({ seed, count, depth, style, target }) {
  const built = []
  for (const program of fc.sample(programs(depth), { seed, numRuns: count })) {
    const [{ reason }] = await Promise.allSettled([compileProject(projectOf(style, [program]))])
    if (!reason) built.push(program)
    else if (!reason.message.includes('Offloaded code')) throw reason
  }
  const plain = await importProject(projectOf(style, built), 'plain')
  const offloaded = await importProject(projectOf(style, built), target)
  const found = { same: 0, refused: count - built.length, told: 0, silent: [] }
  for (const [index, program] of built.entries()) {
    const right = await outcomeOf(plain, index)
    const logs = ['warn', 'error'].map((level) => vi.spyOn(console, level).mockImplementation(() => {}))
    const got = await outcomeOf(offloaded, index)
    const isTold = logs.some(({ mock }) => mock.calls.length > 0) || (got.reason && !right.reason)
    for (const log of logs) log.mockRestore()
    if (got.text === right.text) found.same++
    else if (isTold) found.told++
    else found.silent.push({ program, right: right.text, got: got.text })
  }
  return found
}
