// @vitest-environment node
import { createInstrumenter } from 'istanbul-lib-instrument'
import { createPinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { create, run } from 'pinia-offload/core'
import { createHttp } from 'pinia-offload/http'
import { withOffload } from 'pinia-offload/vuex'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createStore } from 'vuex'

const MODULE = `
  exports.grade = function (scores, { pass = 2 } = {}) {
    class Tally { count = 0; static of = () => new Tally() }
    const tally = Tally.of()
    for (const score of scores) if (score >= pass && (score ?? 0) < 9) tally.count++
    switch (tally.count) { case 0: return 'none'; default: return tally.count > 1 ? 'many' : 'one' }
  }
  exports.pinia = {
    state: () => ({ rows: [1, 2], sum: 0 }),
    getters: { total: (state) => state.rows.reduce((a, b) => a + b) },
    actions: { add(row = 3) { this.rows.push(row); this.sum = this.total } },
  }
  exports.vuex = {
    state: () => ({ count: 1 }),
    mutations: { add: (state, n) => (state.count += n) },
    actions: { add: ({ commit }, n) => commit('add', n) },
  }`

// Jest's Babel prints the counters on lines of their own, and Vitest's provider does not.
describe.each([true, false])('code that Istanbul has instrumented (compact: %s)', (compact) => {
  const code = createInstrumenter({ compact, coverageVariable: '__toolingTest__' }).instrumentSync(
    MODULE,
    `${compact}.js`,
  )
  const exports = {}
  new Function('exports', code)(exports)
  const { grade, pinia, vuex } = exports

  it('runs in run and create, and as an argument', async () => {
    expect(String(grade)).toContain('cov_')
    expect(await run(grade, [[1, 2, 3]])).toBe('many')
    expect(await run((helper) => helper([1]), [grade])).toBe('none')
    expect(await create([{ message: 'grade', func: grade }]).postMessage('grade', [[2]])).toBe('one')
  })

  it('runs as a transform', async () => {
    const http = createHttp()
    onTestFinished(http.terminate)
    expect((await http.get('data:application/json,[2,3]', { transform: grade })).data).toBe('many')
  })

  it('runs as the actions, getters and mutations of a store', async () => {
    const store = defineStore('covered', { ...pinia, offload: { add: true } })(createPinia())
    await store.add()
    expect(store.sum).toBe(6)

    const other = createStore(withOffload({ ...vuex, offload: { add: true } }))
    await other.dispatch('add', 2)
    expect(other.state.count).toBe(3)
  })
})

it.each([
  '__vi_import_0__.sortBy([])',
  '(0, __vite_ssr_import_12__.sortBy)([])',
  '(0, _lib_js__WEBPACK_IMPORTED_MODULE_1__["sortBy"])([])',
])('names the import behind %s', async (call) => {
  await expect(run(new Function(call))).rejects.toMatchObject({
    code: 'MISSING_SCOPE',
    message: expect.stringMatching(/^"sortBy" /),
  })
})
