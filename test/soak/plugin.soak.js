import { expect, it } from 'vitest'
import { comparePrograms, STYLES } from '../bundler/programs.js'

it.each(Object.keys(STYLES))(
  'rewrites 900 random actions in the %s style to the same effect',
  async (style) => {
    const counts = { same: 0, refused: 0, told: 0 }
    for (let seed = 100; seed < 130; seed++) {
      const found = await comparePrograms({ seed, count: 30, depth: 1, style, target: 'worker' })
      expect(found.silent).toEqual([])
      for (const key in counts) counts[key] += found[key]
    }
    console.log(style, counts)
  },
)
