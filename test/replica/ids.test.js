import fc from 'fast-check'
import { expect, it } from 'vitest'
import { Ids } from '../../src/replica/ids'

/** A mirror's part in it, beside a Map that is told the same. */
function table() {
  const targets = []
  const ids = new Ids(targets, (target) => Object.isExtensible(target))
  const model = new Map()
  function toggle(target, id) {
    if (model.has(target)) {
      ids.delete(target)
      targets[model.get(target)] = undefined
      model.delete(target)
    } else if (!targets[id]) {
      targets[id] = target
      ids.set(target, id)
      model.set(target, id)
    }
  }
  return { ids, model, toggle }
}

it('answers as a Map does, for objects that come and go in several mirrors', () => {
  const step = fc.tuple(fc.nat(1), fc.nat(4), fc.constantFrom(0, 1, 200_000, 200_001, 200_002))
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const objects = [{}, {}, [], [], Object.freeze({})]
    const tables = [table(), table()]
    for (const [which, object, id] of steps) {
      tables[which].toggle(objects[object], id)
      for (const { ids, model } of tables) {
        const asked = [...objects, null, undefined, 1]
        expect(asked.map((each) => ids.get(each))).toEqual(asked.map((each) => model.get(each)))
        expect(ids.size).toBe(model.size)
      }
    }
  })
  fc.assert(property, { seed: 1, numRuns: 200 })
})

it('leaves nothing on an object that a copy or an heir could take along', () => {
  const { ids, toggle } = table()
  const row = { n: 1 }
  toggle(row, 200_000)
  expect(ids.get(row)).toBe(200_000)
  expect(Reflect.ownKeys(row)).toEqual(['n'])
  for (const other of [{ ...row }, structuredClone(row), Object.create(row), new Proxy(row, {})])
    expect(ids.has(other)).toBe(false)
})
