import { createPinia } from 'pinia'
import { defineStore } from 'pinia-offload'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { attachmentOf } from '../../src/pinia/attach.ts'

const HOUR = 3_600_000
let info

beforeEach(() => {
  vi.stubEnv('NODE_ENV', 'development')
  info = vi.spyOn(console, 'info').mockImplementation(() => {})
})

afterEach(() => {
  vi.unstubAllEnvs()
  info.mockRestore()
})

/** Makes one call for each cost, booked as the main thread's time so that the machine's speed plays no part. */
async function callsCosting(id, costs, act = function () {}) {
  const store = defineStore(id, { actions: { act }, offload: { act: true } })(createPinia())
  attachmentOf(store).engine.observers.add((call, { type }) => {
    if (type === 'ran') call.cost.ms = costs.shift()
  })
  while (costs.length) await store.act()
  store.$dispose()
}

it('says once, with no devtools attached, that an action costs more than it saves', async () => {
  await callsCosting('wasteful', Array(6).fill(HOUR))
  expect(info.mock.calls).toEqual([
    [expect.stringMatching(/wasteful\.act cost the main thread \d+ ms.*`pick`/)],
  ])
})

it('forgives the first transfer of the state, and a single slow call', async () => {
  await callsCosting('thrifty', [HOUR, HOUR, -HOUR, HOUR, -HOUR])
  expect(info).not.toHaveBeenCalled()
})

it('says nothing of an action that would be slower still on reactive state', async () => {
  await callsCosting('heavy', [100, 100, 100], () => new Promise((resolve) => setTimeout(resolve, 10)))
  expect(info).not.toHaveBeenCalled()
})

it('is silent in tests', async () => {
  vi.stubEnv('NODE_ENV', 'test')
  await callsCosting('tested', Array(3).fill(HOUR))
  expect(info).not.toHaveBeenCalled()
})
