// Without these, a broken alias would run a project's tests on the usual versions again, and pass.
import { createTestingPinia } from '@pinia/testing'
import * as pinia from 'pinia'
import { defineStore } from 'pinia-offload'
import * as pinia2 from 'pinia2'
import * as pinia3 from 'pinia3'
import { expect, it, vi } from 'vitest'
import * as vue from 'vue'
import Vuex from 'vuex'
import { devDependencies, peerDependencies } from '../../package.json'

const versionOf = (alias) => devDependencies[alias].split('@').at(-1)

/** The version that the project asks for: that of its own alias, if it is one of `name`. */
const wanted = ({ file }, name) =>
  versionOf(file.projectName.startsWith(`${name}-`) ? file.projectName : name)

it("gives the tests, the library and @pinia/testing the project's version of Pinia", ({ task }) => {
  expect(pinia.defineStore === pinia2.defineStore).toBe(task.file.projectName === 'pinia2')
  expect(pinia.defineStore === pinia3.defineStore).toBe(task.file.projectName === 'pinia3')
  const testing = createTestingPinia({ createSpy: vi.fn })
  expect(pinia.getActivePinia()).toBe(testing)
  defineStore('probe', { state: () => ({ count: 1 }) })()
  expect(testing.state.value).toEqual({ probe: { count: 1 } })
})

it("gives the tests the project's versions of Vue and Vuex", ({ task }) => {
  expect(vue.version).toBe(wanted(task, 'vue'))
  expect(Vuex.version).toBe(wanted(task, 'vuex'))
})

it('gives Pinia, Vuex and the library the same reactivity as that Vue', async ({ task }) => {
  const store = defineStore('rows', { state: () => ({ rows: [] }) })(pinia.createPinia())
  // Each copy of @vue/reactivity keeps proxies of its own.
  const isOfThisVue = (proxy) => vue.isReactive(proxy) && vue.reactive(vue.toRaw(proxy)) === proxy
  expect(isOfThisVue(store.rows)).toBe(true)
  expect(isOfThisVue(Vuex.createStore({ state: { rows: [] } }).state.rows)).toBe(true)
  const usual = await import('@vue/reactivity')
  expect(usual.reactive === vue.reactive).toBe(wanted(task, 'vue') === versionOf('vue'))
})

it.each([
  ['vue', ['vue-oldest']],
  ['pinia', ['pinia2', 'pinia3']],
  ['vuex', ['vuex-oldest']],
])('tests the oldest %s that the package allows', (name, aliases) => {
  const ranges = peerDependencies[name].split(' || ')
  expect(ranges).toEqual(expect.arrayContaining(aliases.map((alias) => `^${versionOf(alias)}`)))
})
