import { applyPatches, enableMapSet, enablePatches } from 'immer'
import { createPinia, disposePinia } from 'pinia'
import { defineStore, onCommit } from 'pinia-offload'
import { expect, onTestFinished } from 'vitest'
import { isRef, toRaw } from 'vue'

enablePatches()
enableMapSet()

/** A deep copy with no proxy, no ref and no shared object. */
export function plain(held) {
  const value = toRaw(held)
  if (isRef(value)) return plain(value.value)
  if (typeof value !== 'object' || !value) return value
  if (Array.isArray(value)) return Array.from(value, plain)
  if (value instanceof Map) return new Map(plain([...value]))
  if (value instanceof Set) return new Set(plain([...value]))
  if (value instanceof Date || ArrayBuffer.isView(value)) return structuredClone(value)
  const fields = Object.fromEntries(plain(Object.entries(value)))
  return Object.setPrototypeOf(fields, Object.getPrototypeOf(value))
}

/** Equality would not notice the order of a Map or a Set, so they become lists. */
export function ordered(value) {
  if (value instanceof Map) return { map: ordered([...value]) }
  if (value instanceof Set) return { set: ordered([...value]) }
  if (Array.isArray(value)) return Array.from(value, ordered)
  if (Object.prototype.toString.call(value) !== '[object Object]') return value
  const fields = Object.keys(value)
    .sort()
    .map((key) => [key, ordered(value[key])])
  return { class: Object.getPrototypeOf(value)?.constructor.name, fields }
}

export function expectRoundTrip({ patches, inversePatches }, before, after) {
  expect(ordered(applyPatches(before, patches))).toStrictEqual(ordered(after))
  expect(ordered(applyPatches(after, inversePatches))).toStrictEqual(ordered(before))
}

export function freshPinia() {
  const pinia = createPinia()
  onTestFinished(() => disposePinia(pinia))
  return pinia
}

/** A store whose one offloaded action is `act`, and the growing list of its commits. */
export function watchedStore(state, act, options = true) {
  const store = defineStore('watched', { state: () => state, actions: { act }, offload: { act: options } })(
    freshPinia(),
  )
  const commits = []
  onCommit(store, (commit) => commits.push(commit))
  return { store, commits }
}

/** Runs `act` once, checks that its patches lead there and back, and returns them. */
export async function commitOf(state, act, options) {
  const { store, commits } = watchedStore(state, act, options)
  const before = plain(store.$state)
  await store.act()
  expect(commits).toHaveLength(1)
  expectRoundTrip(commits[0], before, plain(store.$state))
  return commits[0]
}
