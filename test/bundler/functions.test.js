// @vitest-environment node
import { describe, expect, it } from 'vitest'
import { importProject } from './build.js'

describe.each(['worker', 'inline'])('compiled for the %s target', (target) => {
  const load = (text, files) => importProject({ 'main.ts': text, ...files }, target)

  it('run, stream and useWorker get their imports and helpers', async () => {
    const { all } = await load(
      `
      import { isMainThread } from 'node:worker_threads'
      import { range } from 'lodash-es'
      import core, { run as go, stream } from 'pinia-offload/core'
      import { useWorker } from 'pinia-offload/vue'
      import { triple } from './triple'
      import { pool } from './pool'
      function named(n) { return triple(n) + 1 }

      export async function all() {
        const OFFSET = 100
        const shift = (n) => n + OFFSET
        const streamed = []
        for await (const n of stream(function* (end) { yield* range(end) }, [3])) streamed.push(n)
        return [
          await go((n) => [shift(triple(n)), isMainThread], [1]),
          await core.run(named, [2]),
          await pool.run(triple, [3]),
          await useWorker((n) => triple(n)).run(4),
          streamed,
        ]
      }`,
      {
        'triple.ts': 'export const triple = (n: number) => n * 3',
        'pool.ts': `import { createPool } from 'pinia-offload/core'; export const pool = createPool()`,
      },
    )
    expect(await all()).toEqual([[103, target === 'inline'], 7, 9, 12, [0, 1, 2]])
  })

  it('a function can still be passed as an argument', async () => {
    const { result } = await load(`
      import { run } from 'pinia-offload/core'
      const double = (n) => n * 2
      export const result = run((fn, n) => fn(n), [double, 4])`)
    expect(await result).toBe(8)
  })
})
