import fc from 'fast-check'
import { createPinia, defineStore as definePlainStore, disposePinia } from 'pinia'
import { createPool, defineStore } from 'pinia-offload'
import { expect, it } from 'vitest'
import { computed } from 'vue'
import { build, comparer, graph, interpret, program, render } from './graphs.js'

const rounds = fc.array(
  fc.record({ edits: program, steps: program, fails: fc.nat(5).map((roll) => roll === 5) }),
  { minLength: 1, maxLength: 4 },
)

function parity(pool) {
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
        expect(view.value).toBeTypeOf('string')

        if (fails) await expect(store.work(steps, true)).rejects.toThrow('planned')
        else compare(expected.work(steps), await store.work(steps))
        compare(expected.$state, store.$state)
        expect(view.value).toBe(render(store.$state))
      }
    } finally {
      disposePinia(pinia)
    }
  })
}

const runs = Number(process.env.PARITY_RUNS ?? 400)

it('leaves any state as the plain action does: values, order, sharing, identity and views', async () => {
  await fc.assert(parity(undefined), { seed: 1, numRuns: runs })
})

it('does the same inline', async () => {
  await fc.assert(parity(createPool({ inline: true })), { seed: 2, numRuns: runs / 4 })
})
