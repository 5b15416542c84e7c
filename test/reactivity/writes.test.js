import { expect, it, onTestFinished, vi } from 'vitest'
import { reactive, ref, shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
import { canNoticeWrites, noticeRef, onWrite } from '../../src/reactivity/writes'

function listen() {
  const heard = []
  onTestFinished(onWrite((target, key) => heard.push([target, key])))
  return heard
}

it('works with this Vue', () => {
  expect(canNoticeWrites()).toBe(true)
})

it.each([
  ['a field', { n: 0 }, (proxy) => proxy.n++, 'n'],
  ['a zero that changes its sign', { n: 0 }, (proxy) => (proxy.n = -0), 'n'],
  ['a new key', {}, (proxy) => (proxy.n = undefined), undefined],
  ['a deleted key', { n: 0 }, (proxy) => delete proxy.n, undefined],
  ['an item', [0], (proxy) => (proxy[0] = 1), '0'],
  ['push', [], (proxy) => proxy.push(1), undefined],
  ['a cut', [0], (proxy) => (proxy.length = 0), 'length'],
  ['Map.set', new Map([['a', 0]]), (proxy) => proxy.set('a', 1), undefined],
  ['Map.delete', new Map([['a', 0]]), (proxy) => proxy.delete('a'), undefined],
  ['Set.add', new Set(), (proxy) => proxy.add(1), undefined],
  ['Set.clear', new Set([1]), (proxy) => proxy.clear(), undefined],
])('notices %s, through a proxy that was made before', (_what, data, write, key) => {
  const proxies = [reactive, shallowReactive].map((make) => make(structuredClone(data)))
  const heard = listen()
  proxies.forEach(write)
  expect(heard).toEqual(proxies.map((proxy) => [toRaw(proxy), key]))
})

it('passes over reads, and writes that change nothing', () => {
  const row = { n: NaN }
  const state = reactive({ row, list: [row], map: new Map([['a', row]]), set: new Set([row]) })
  const heard = listen()
  state.row.n = NaN
  state.row = state.list[0]
  state.map.set('a', state.row).delete('b')
  state.set.add(state.row)
  delete state.missing
  expect(heard).toEqual([])
})

it('notices each write to a ref, and triggerRef', () => {
  const [deep, shallow] = [ref(0), shallowRef([])]
  for (const each of [deep, shallow, deep]) noticeRef(each)
  const heard = listen()
  deep.value++
  deep.value++
  triggerRef(shallow)
  expect(heard.map(([target]) => [deep, shallow].indexOf(target))).toEqual([0, 0, 1])
})

it('leaves Vue as it was once nobody listens', () => {
  const map = reactive(new Map())
  const { set } = map
  const stops = [onWrite(() => {}), onWrite(() => {})]
  stops[0]()
  expect(map.set).not.toBe(set)
  stops[1]()
  expect(map.set).toBe(set)
})

it("falls back to Vue's tracking where the handlers are out of reach", async () => {
  vi.resetModules()
  const original = Object.getOwnPropertyDescriptor(globalThis, 'Proxy')
  Object.defineProperty(globalThis, 'Proxy', { writable: false })
  onTestFinished(() => void Object.defineProperty(globalThis, 'Proxy', original))
  const [{ createPinia }, { defineStore }, writes] = await Promise.all([
    import('pinia'),
    import('pinia-offload'),
    import('../../src/reactivity/writes'),
  ])
  expect(writes.canNoticeWrites()).toBe(false)

  const store = defineStore('table', {
    state: () => ({ rows: [{ n: 1 }], other: { n: 0 } }),
    getters: { sum: ({ rows }) => rows.reduce((sum, { n }) => sum + n, 0) },
    offload: { sum: true },
  })(createPinia())
  onTestFinished(store.$dispose)
  await store.$offload.sum.settled()
  store.other.n++
  expect(store.$offload.sum.pending).toBe(false)
  store.rows[0].n = 5
  expect(store.$offload.sum.pending).toBe(true)
  await store.$offload.sum.settled()
  expect(store.sum).toBe(5)
})
