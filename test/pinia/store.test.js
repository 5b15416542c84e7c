import { createTestingPinia } from '@pinia/testing'
import { acceptHMRUpdate, disposePinia, mapActions, storeToRefs } from 'pinia'
import persistedState from 'pinia-plugin-persistedstate'
import { defineStore } from 'pinia-offload'
import { describe, expect, it, vi } from 'vitest'
import { computed, nextTick, reactive, ref } from 'vue'
import { freshPinia, rejection } from '../store/stores.js'

function add(by) {
  this.n += by
  if (by) this.log.push(by)
  return this.n
}

const kinds = {
  option: (action = add, more) =>
    defineStore('counter', {
      state: () => ({ n: 0, log: [] }),
      getters: { double: (state) => state.n * 2 },
      actions: { add: action },
      offload: { add: true },
      ...more,
    }),
  setup: (action = add, more) =>
    defineStore(
      'counter',
      () => {
        const n = ref(0)
        return { n, log: reactive([]), double: computed(() => n.value * 2), add: action }
      },
      { offload: { add: true }, ...more },
    ),
}

describe.each(Object.keys(kinds))('an offloaded %s store', (kind) => {
  const define = kinds[kind]

  it('runs the action in another thread', async () => {
    const store = define(() => process.getBuiltinModule('worker_threads').isMainThread)(freshPinia())
    expect(await store.add()).toBe(false)
  })

  it('shows $onAction the committed state, and a failure', async () => {
    const store = define()(freshPinia())
    const seen = []
    store.$onAction(({ name, args, after, onError }) => {
      after((result) => seen.push([name, args, result, store.double]))
      onError((error) => seen.push(error.code))
    })
    await store.add(2)
    await rejection(store.add(() => {}))
    expect(seen).toEqual([['add', [2], 2, 4], 'NOT_CLONEABLE'])
  })

  it.each(['pre', 'sync'])(
    'tells a %s subscriber once for each commit, and never of no change',
    async (flush) => {
      const store = define()(freshPinia())
      const seen = []
      store.$subscribe(({ type }, state) => seen.push([type, state.n]), { flush })
      await store.add(1)
      await store.add(0)
      store.n = 5
      await nextTick()
      expect(seen).toEqual([
        ['patch function', 1],
        ['direct', 5],
      ])
    },
  )

  it('sees $state = and $patch, and updates storeToRefs', async () => {
    const store = define()(freshPinia())
    const { n, double, ...rest } = storeToRefs(store)
    await store.add(1)
    store.$state = { n: 10 }
    await store.add(1)
    store.$patch({ n: store.n * 2 })
    await store.add(1)
    expect([n.value, double.value, Object.keys(rest)]).toEqual([23, 46, ['log']])
  })

  it('works through mapActions', async () => {
    const $pinia = freshPinia()
    expect(await mapActions(define(), ['add']).add.call({ $pinia }, 3)).toBe(3)
  })

  it('runs the new code after a hot update, on the old state', async () => {
    const useStore = define()
    const store = useStore(freshPinia())
    await store.add(2)
    const useUpdated = define(function (by) {
      return (this.n *= by)
    })
    acceptHMRUpdate(useStore, { data: {}, invalidate: expect.unreachable })({ useUpdated })
    const call = store.add(5)
    expect(store.$offload.add.pending).toBe(true)
    expect([await call, store.n, store.double, [...store.log]]).toEqual([10, 10, 20, [2]])
  })

  it.each([
    ['stubPatch', 6],
    ['stubReset', 6],
  ])('does what the plain action does under %s', async (option, expected) => {
    function add() {
      this.$reset()
      this.n++
    }
    const results = []
    for (const offload of [{}, { add: true }]) {
      const pinia = createTestingPinia({ createSpy: vi.fn, stubActions: false, [option]: true })
      const store = defineStore('stubbed', { state: () => ({ n: 0 }), actions: { add }, offload })(pinia)
      store.n = 5
      await store.add()
      results.push(store.n)
    }
    expect(results).toEqual([expected, expected])
  })

  it('is stubbed by createTestingPinia, or really runs', async () => {
    const stubbed = define()(createTestingPinia({ createSpy: vi.fn }))
    expect(stubbed.add(1)).toBeUndefined()
    expect(stubbed.add).toHaveBeenCalledWith(1)
    const initialState = { counter: { n: 4 } }
    const real = define()(createTestingPinia({ createSpy: vi.fn, stubActions: false, initialState }))
    expect(await real.add(1)).toBe(5)
  })

  it('is saved and restored by pinia-plugin-persistedstate', async () => {
    localStorage.clear()
    const persist = { storage: localStorage }
    await define(add, { persist })(freshPinia(persistedState)).add(2)
    expect(JSON.parse(localStorage.getItem('counter'))).toEqual({ n: 2, log: [2] })
    const restored = define(add, { persist })(freshPinia(persistedState))
    expect(await restored.add(1)).toBe(3)
  })

  it('shares nothing with the same store in another Pinia', async () => {
    const useStore = define()
    const [first, second] = [useStore(freshPinia()), useStore(freshPinia())]
    expect(await Promise.all([first.add(1), second.add(10), first.add(1)])).toEqual([1, 10, 2])
  })

  it('cancels its calls when its Pinia is disposed', async () => {
    const pinia = freshPinia()
    const call = define()(pinia).add(1)
    disposePinia(pinia)
    expect((await rejection(call)).name).toBe('AbortError')
  })
})

it('sees $reset', async () => {
  const store = kinds.option()(freshPinia())
  await store.add(2)
  store.$reset()
  await store.add(1)
  expect(store.$state).toEqual({ n: 1, log: [1] })
})

it('replaces a reactive() of a setup store for its readers too', async () => {
  const store = kinds.setup(function () {
    this.log = ['new']
  })(freshPinia())
  await store.add()
  expect([store.log, store.$state.log]).toEqual([['new'], ['new']])
})

it('names the ref that a setup action closes over', async () => {
  function setup() {
    const name = ref('')
    return { name, rename: () => (name.value = 'new') }
  }
  const store = defineStore('person', setup, { offload: { rename: true } })(freshPinia())
  const error = await rejection(store.rename())
  expect(error).toMatchObject({ code: 'MISSING_SCOPE', message: expect.stringContaining('"name"') })
})

it.each([
  [{ ad: true }, 'no action "ad". It has: add'],
  [{ add: { timout: 1 } }, 'unknown option "timout"'],
  [{ add: { conflict: 'mine' } }, '"conflict" must be'],
  [['add'], '"offload" must be an object'],
])('refuses offload: %j', (offload, message) => {
  expect(() => kinds.option(add, { offload })).toThrow(
    expect.objectContaining({ code: 'INVALID_CALL', message: expect.stringContaining(message) }),
  )
})

it('refuses a key in `pick` that the state lacks', async () => {
  const store = kinds.option(add, { offload: { add: { pick: ['m'] } } })(freshPinia())
  expect((await rejection(store.add(1))).message).toContain('no key "m". It has: n, log')
})
