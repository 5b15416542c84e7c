import { configure, createPool, run, stream } from 'pinia-offload/core'
import { afterEach, expect, it, vi } from 'vitest'
import { listPools } from '../../src/pool/index.ts'

const defaultPool = () => listPools().find(({ isDefault }) => isDefault)

afterEach(() => {
  vi.unstubAllGlobals()
  configure({ size: undefined, inline: undefined, idleTimeout: undefined })
})

it.each([
  [1, 2],
  [4, 3],
  [64, 8],
])('has a default size for %i cores of %i', (hardwareConcurrency, size) => {
  vi.stubGlobal('navigator', { hardwareConcurrency })
  expect(createPool().stats().size).toBe(size)
})

it('grows and shrinks the default pool while it is in use', async () => {
  configure({ size: 1 })
  const busy = stream(() => [1])
  await busy.next()
  const waiting = run(() => 'served')
  expect(defaultPool().stats).toMatchObject({ workers: 1, queued: 1 })

  configure({ size: 2 })
  expect(await waiting).toBe('served')
  expect(defaultPool().workers).toMatchObject([
    { mode: 'source', busy: true },
    { mode: 'source', busy: false },
  ])

  configure({ size: 1 })
  expect(defaultPool().workers).toMatchObject([{ busy: true }])
  expect(await busy.next()).toEqual({ done: true })

  configure({ idleTimeout: 0 })
  expect(defaultPool()).toBeUndefined()
})

it('keeps the settings that a later call leaves out, or that a bad call would have changed', async () => {
  configure({ size: 5 })
  configure({ inline: true })
  expect(() => configure({ size: 3, inline: 'yes' })).toThrow('"inline" must be true or false')
  const local = 'from here'
  expect(await run(() => local)).toBe(local)
  expect(defaultPool().stats.size).toBe(5)
})
