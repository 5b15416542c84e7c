import { applyPatches } from 'immer'
import { defineStore as definePlainStore } from 'pinia'
import { defineStore, onCommit } from 'pinia-offload'
import { expect, it, onTestFinished, vi } from 'vitest'
import { effectScope, isProxy, markRaw, reactive, ref, toRaw } from 'vue'
import { attachmentOf } from '../../src/pinia/attach.ts'
import { expectRoundTrip, freshPinia, plain, watchedStore } from './tools.js'

function increment() {
  this.count++
}

it('calls the listener when the store is written, before the call resolves', async () => {
  const { store } = watchedStore({ count: 0 }, increment)
  const order = []
  onCommit(store, () => order.push(store.count))
  await store.act().then(() => order.push('resolved'))
  expect(order).toEqual([1, 'resolved'])
})

it('gives each early commit its own patches', async () => {
  const { store, commits } = watchedStore({ count: 0 }, async function () {
    this.count = 1
    await this.$task.commit()
    this.count = 2
  })
  await store.act()
  expect(commits.map(({ inversePatches, patches }) => [inversePatches[0].value, patches[0].value])).toEqual([
    [0, 1],
    [1, 2],
  ])
})

it('says nothing of a call that fails or changes nothing, or of a write on the main thread', async () => {
  const { store, commits } = watchedStore({ count: 0 }, function (fails) {
    if (!fails) return
    this.count++
    throw new Error('no')
  })
  await store.act(false)
  await expect(store.act(true)).rejects.toThrow('no')
  store.count = 5
  expect(commits).toEqual([])
})

it('starts paths at the state of a setup store', async () => {
  const setup = () => ({
    count: ref(0),
    list: reactive([{ done: false }]),
    act() {
      this.count++
      this.list[0].done = true
    },
  })
  const store = defineStore('setup', setup, { offload: { act: true } })(freshPinia())
  const listener = vi.fn()
  onCommit(store, listener)
  const before = plain(store.$state)
  await store.act()
  expect(listener.mock.lastCall[0].patches.map(({ path }) => path)).toEqual([['count'], ['list', 0, 'done']])
  expectRoundTrip(listener.mock.lastCall[0], before, plain(store.$state))
})

it('shares nothing with the store that a write or a freeze could reach', async () => {
  const make = () => ({ list: [{ n: 1 }], at: new Date(1), bytes: new Uint8Array(1), tags: new Set([1]) })
  const socket = markRaw(new (class Socket {})())
  const { store, commits } = watchedStore({ from: { ...make(), socket }, to: null }, function () {
    this.to = this.from
  })
  const before = plain(store.$state)
  await store.act()
  applyPatches(before, commits[0].patches)

  store.to.list[0].n++
  store.to.at.setTime(2)
  store.to.bytes[0]++
  store.to.tags.add(2)
  const { value } = commits[0].patches[0]
  expect(value).toEqual({ ...make(), socket })
  expect(value.socket).toBe(socket)
  expect([value, value.list, value.list[0]].some(isProxy)).toBe(false)
  expect([toRaw(store.to), socket].some(Object.isFrozen)).toBe(false)
})

it('stops when told to or when its scope ends, and leaves nothing to compute patches', async () => {
  const store = defineStore('quiet', {
    state: () => ({ count: 0 }),
    actions: { increment },
    offload: { increment: true },
  })(freshPinia())
  const { observers } = attachmentOf(store).engine
  const without = [...observers]
  const listener = vi.fn()
  const stop = onCommit(store, listener)
  const scope = effectScope()
  scope.run(() => onCommit(store, listener))
  await store.increment()
  stop()
  scope.stop()
  await store.increment()
  expect(listener).toHaveBeenCalledTimes(2)
  expect([...observers]).toEqual(without)
})

it('reports a listener that throws, and harms neither the call nor the next listener', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => logged.mockRestore())
  const { store } = watchedStore({ count: 0 }, increment)
  const error = new Error('listener')
  const next = vi.fn()
  onCommit(store, () => {
    throw error
  })
  onCommit(store, next)
  await store.act()
  expect(logged.mock.calls).toEqual([[expect.stringContaining('watched.act'), error]])
  expect(next).toHaveBeenCalledOnce()
})

it('refuses a plain store, and a listener that is no function', () => {
  const refusal = (text) =>
    expect.objectContaining({ code: 'INVALID_CALL', message: expect.stringContaining(text) })
  for (const store of [definePlainStore('plain', {})(freshPinia()), undefined])
    expect(() => onCommit(store, () => {})).toThrow(refusal("pinia-offload's defineStore"))
  expect(() => onCommit(watchedStore({ count: 0 }, increment).store)).toThrow(refusal('the listener'))
})
