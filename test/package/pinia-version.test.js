import { createTestingPinia } from '@pinia/testing'
import * as pinia from 'pinia'
import { defineStore } from 'pinia-offload'
import * as pinia3 from 'pinia3'
import { expect, it, vi } from 'vitest'

// Without this, a broken alias would run test/pinia twice against Pinia 4, and pass.
it("gives the tests, the library and @pinia/testing the project's version of Pinia", ({ task }) => {
  expect(pinia.defineStore === pinia3.defineStore).toBe(task.file.projectName === 'pinia3')
  const testing = createTestingPinia({ createSpy: vi.fn })
  expect(pinia.getActivePinia()).toBe(testing)
  defineStore('probe', { state: () => ({ count: 1 }) })()
  expect(testing.state.value).toEqual({ probe: { count: 1 } })
})
