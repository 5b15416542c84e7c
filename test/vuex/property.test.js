import fc from 'fast-check'
import { expect, it } from 'vitest'
import { createStore } from 'vuex'
import { fingerprint, offloaded } from './tools.js'

/** Every module has these, so those without a namespace between them share all types. */
const mutations = {
  push: (state, n) => state.rows.push({ n }),
  shift: (state) => state.rows.shift(),
  sort: (state) => state.rows.sort((a, b) => a.n - b.n),
  scale: (state, n) => state.rows.forEach((row) => (row.n = (row.n * 3 + n) % 101)),
  filter: (state, n) => (state.rows = state.rows.filter((row) => row.n % 3 !== n % 3)),
  select: (state, n) => (state.selected = state.rows[n % state.rows.length]),
  tag: (state, n) => (state.tags.has(n) ? state.tags.delete(n) : state.tags.set(n, state.rows[0])),
  toggle: (state, n) => (`key${n % 3}` in state ? delete state[`key${n % 3}`] : (state[`key${n % 3}`] = n)),
  note: (state, payload) => (state.note = payload.n ?? payload),
}

const actions = {
  async grow({ commit, state }, payload) {
    commit('push', payload.n ?? payload)
    await null
    commit('note', state.rows.length)
    return state.rows.length
  },
  async run(context, steps) {
    const seen = []
    for (const { verb, type, n, root, asObject } of steps) {
      if (verb === 'read') seen.push(context[root ? 'rootGetters' : 'getters'][type])
      else if (verb === 'checkpoint') await context.$task?.commit()
      else if (asObject) seen.push(await context[verb]({ type, n }, { root }))
      else seen.push(await context[verb](type, n, { root }))
    }
    return seen
  },
}

const shapes = fc.letrec((tie) => ({
  shape: fc.record({
    namespaced: fc.boolean(),
    root: fc.boolean(),
    children: fc.oneof({ maxDepth: 2 }, fc.constant([]), {
      weight: 4,
      arbitrary: fc.array(tie('shape'), { minLength: 1, maxLength: 2 }),
    }),
  }),
})).shape

/** The options for a shape. `places` collects each module's id, namespace and `root` option. */
function optionsFor({ namespaced, root, children }, places = [], id = 'm', namespace = '') {
  places.push({ id, namespace, root: root || id === 'm' })
  const child = (shape, index) => {
    const key = id + index
    return [key, optionsFor(shape, places, key, shape.namespaced ? `${namespace}${key}/` : namespace)]
  }
  return {
    namespaced,
    state: () => ({ id, rows: [{ n: 5 }, { n: 3 }], tags: new Map() }),
    getters: { [`sum ${id}`]: (state) => state.rows.reduce((sum, row) => sum + row.n, 0) },
    mutations,
    actions: { grow: actions.grow, [`run ${id}`]: actions.run },
    modules: Object.fromEntries(children.map(child)),
    offload: { [`run ${id}`]: { root } },
  }
}

const step = fc.record({
  verb: fc.constantFrom('commit', 'commit', 'commit', 'dispatch', 'read', 'checkpoint'),
  mutation: fc.constantFrom(...Object.keys(mutations)),
  target: fc.nat(),
  n: fc.nat(20),
  asObject: fc.boolean(),
})
const call = fc.record({
  from: fc.nat(),
  steps: fc.array(step, { minLength: 1, maxLength: 6 }),
  between: step,
})

/** Aims a step at a module, and says whether that takes it outside the module that it starts from. */
function aim({ verb, mutation, target, n, asObject }, from, places) {
  const reachable = places.filter(({ namespace }) => from.root || namespace.startsWith(from.namespace))
  const to = reachable[target % reachable.length]
  const root = !to.namespace.startsWith(from.namespace)
  const name = { commit: mutation, dispatch: 'grow', read: `sum ${to.id}` }[verb]
  const touched = verb === 'read' ? [to] : places.filter(({ namespace }) => namespace === to.namespace)
  return {
    verb,
    type: to.namespace.slice(root ? 0 : from.namespace.length) + name,
    n,
    root,
    asObject: asObject && (name === 'note' || name === 'grow'),
    leaves: verb !== 'checkpoint' && !from.root && touched.some(({ id }) => !id.startsWith(from.id)),
  }
}

it('gives the state and results of plain Vuex for any tree of modules, or asks for root: true', async () => {
  const outcomes = { same: 0, refused: 0 }
  const property = fc.asyncProperty(
    shapes,
    fc.array(call, { minLength: 1, maxLength: 5 }),
    async (shape, calls) => {
      const places = []
      const plain = createStore({ ...optionsFor(shape, places), strict: true })
      const store = offloaded({ ...optionsFor(shape), strict: true })
      for (const { from: index, steps: drawn, between } of calls) {
        const from = places[index % places.length]
        let steps = drawn.map((each) => aim(each, from, places))
        const dispatch = (to) => to.dispatch(`${from.namespace}run ${from.id}`, steps)
        if (steps.some(({ leaves }) => leaves)) {
          // Without checkpoints, so that the refused call must write nothing.
          steps = steps.filter(({ verb }) => verb !== 'checkpoint')
          await expect(dispatch(store)).rejects.toThrow('Add `root: true`')
          outcomes.refused++
        } else {
          expect(await dispatch(store)).toEqual(await dispatch(plain))
          outcomes.same++
        }
        expect(fingerprint([store.state, store.getters])).toBe(fingerprint([plain.state, plain.getters]))
        const { namespace } = places[between.target % places.length]
        for (const each of [plain, store]) each.commit(namespace + between.mutation, between.n)
      }
    },
  )
  await fc.assert(property, { seed: 6, numRuns: 100 })
  expect(outcomes.same).toBeGreaterThan(150)
  expect(outcomes.refused).toBeGreaterThan(10)
})
