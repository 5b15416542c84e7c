import fc from 'fast-check'
import { createPinia, defineStore as definePlainStore, disposePinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { computed } from 'vue'
import { build, comparer, graph, interpret, program, render } from './graphs.js'

const rounds = fc.array(
  fc.record({ edits: program, steps: program, fails: fc.nat(5).map((roll) => roll === 5) }),
  { minLength: 1, maxLength: 4 },
)

/** The property that an offloaded store stays equal to a plain one. It runs in Node and in browsers. */
export function parity(pool) {
  return fc.asyncProperty(graph, rounds, async (nodes, rounds) => {
    const options = { state: () => build(nodes), actions: { edit: interpret, work: interpret } }
    const pinia = createPinia()
    const expected = definePlainStore('plain', options)(pinia)
    const store = defineStore('offloaded', { ...options, offload: { work: { pool } } })(pinia)
    const compare = comparer()
    try {
      for (const { edits, steps, fails } of rounds) {
        expected.edit(edits)
        store.edit(edits)
        compare(expected.$state, store.$state)
        const view = computed(() => render(store.$state))
        void view.value

        if (fails) compare('planned', await store.work(steps, true).catch((error) => error.message))
        else compare(expected.work(steps), await store.work(steps))
        compare(expected.$state, store.$state)
        compare(render(store.$state), view.value)
      }
    } finally {
      disposePinia(pinia)
    }
  })
}
