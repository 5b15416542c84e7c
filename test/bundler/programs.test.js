// @vitest-environment node
import { expect, it } from 'vitest'
import { comparePrograms, STYLES } from './programs.js'

it.each(Object.keys(STYLES))(
  'rewrites random actions of a store in the %s style to the same effect',
  async (style) => {
    const found = await comparePrograms({ seed: 1, count: 30, depth: 2, style, target: 'worker' })
    expect(found.silent).toEqual([])
    expect(found.same).toBeGreaterThan(20)
  },
)
