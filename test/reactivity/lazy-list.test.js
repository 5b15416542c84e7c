import fc from 'fast-check'
import { expect, it } from 'vitest'
import { markRaw, reactive, toRaw } from 'vue'
import { lazyList } from '../../src/reactivity/lazy-list'

const extra = { id: 'raw' }

const STEPS = {
  read: (list, at) => list[at],
  describe: (list, at) => Object.values(Object.getOwnPropertyDescriptor(list, at) ?? {}),
  values: (list) => Object.values(list),
  keys: (list) => Reflect.ownKeys(list),
  spread: (list) => [...list],
  concat: (list) => [].concat(list),
  find: (list, at) => [list.indexOf(list[at]), list.includes(toRaw(list[at]))],
  inherited: (list) => [list.__proto__, list[Symbol.unscopables], Object.create(list)[0]],
  throughVue: (list, at) => reactive(list)[at],
  assign: (list, at) => (list[at] = extra),
  field: (list) => [(list.note = extra), list.note],
  remove: (list, at) => delete list[at],
  cut: (list, at) => (list.length = at),
  splice: (list, at) => list.splice(at, 1, extra),
  reverse: (list) => list.reverse() === list,
  markRaw: (list) => markRaw(list) === list,
  freeze: (list) => Object.isFrozen(Object.freeze(list)),
}

it('cannot be told from a list of the wrapped items, whatever is done with it', () => {
  const step = fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(4))
  const property = fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
    const rows = [0, 1, 2, 3].map((id) => ({ id }))
    const lists = [rows.map((row) => reactive(row)), lazyList(rows)]
    for (const [name, at] of [...steps, ['spread']]) {
      const [plain, lazy] = lists.map((list) => {
        try {
          const outcome = STEPS[name](list, at)
          return Array.isArray(outcome) ? outcome : [outcome]
        } catch (error) {
          return [error.name]
        }
      })
      expect(lazy.length).toBe(plain.length)
      plain.forEach((value, index) => expect(lazy[index]).toBe(value))
    }
  })
  fc.assert(property, { seed: 1, numRuns: 1000 })
})
