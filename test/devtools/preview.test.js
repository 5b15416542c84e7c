import { expect, it } from 'vitest'
import { reactive, ref } from 'vue'
import { preview } from '../../src/devtools/preview.ts'

it('copies each kind of value into plain data', () => {
  const value = reactive({
    ref: ref(1),
    map: new Map([['a', 1]]),
    set: new Set([2]),
    bytes: new Uint8Array([3]),
    date: new Date(4),
    callback() {},
    get lazy() {
      throw new Error('read')
    },
  })
  expect(preview(value)).toMatchObject({
    ref: 1,
    map: { Map: [['a', 1]] },
    set: { Set: [2] },
    bytes: { Uint8Array: [3] },
    date: new Date(4),
    callback: 'function callback',
    lazy: '(getter)',
  })
})

it('stays small for data that is wide, deep and cyclic', () => {
  const wide = {}
  for (let i = 0; i < 10_000; i++) wide[`key${i}`] = wide
  const shown = preview(wide)
  expect(shown['…']).toBe('9,980 more keys')
  expect(JSON.stringify(shown).length).toBeLessThan(10_000)
})
