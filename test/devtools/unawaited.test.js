import { withOffload } from 'pinia-offload/vuex'
import { describe, expect, it } from 'vitest'
import { computed, createApp, h, ref, watch, watchEffect } from 'vue'
import { createStore } from 'vuex'
import { fresh, storeOf, warnings } from './warnings.js'

const list = (actions) =>
  storeOf({
    state: () => ({ rows: [{ n: 1 }, { n: 2 }], tags: new Set(), count: 2, title: '' }),
    getters: { size: ({ rows }) => rows.length, sum: ({ rows }) => rows.reduce((sum, { n }) => sum + n, 0) },
    actions: {
      drop() {
        this.rows = this.rows.slice(1)
        this.count--
      },
      grow() {
        this.rows[0].n++
        this.rows.push({ n: 0 })
        this.tags.add('grown')
      },
      ...actions,
    },
    offload: { drop: true, grow: true, sum: true },
  })

const ended = (status) => new Promise((resolve) => watch(() => status.pending, resolve, { once: true }))

describe('warns once', () => {
  it('of an ordinary action, naming it and the call', async () => {
    const store = list({
      remove() {
        const call = this.drop()
        this.title = `${this.rows.length} left`
        return call
      },
    })
    await store.remove()
    await store.remove()
    expect(warnings).toEqual([
      expect.stringMatching(
        /remove \(.*unawaited\.test\.js:\d+:\d+\) did not await list\d+\.drop, and read "rows"/,
      ),
    ])
  })

  it.each([
    ['a write of the same value', 'drop', (store) => (store.count = 2), 'wrote "count"'],
    ['$patch', 'drop', (store) => store.$patch({ count: 7 }), '"count"'],
    ['a field of a row', 'grow', (store) => store.rows[0].n, 'read "n"'],
    ['a method of a list', 'grow', (store) => store.rows.map(() => 0), 'read "rows"'],
    ['a Set', 'grow', (store) => store.tags.has('grown'), 'read "tags"'],
    ['a cached getter', 'drop', (store) => store.size, 'read a value'],
    ['an offloaded getter', 'drop', (store) => store.sum, 'read a value'],
  ])('of %s', async (_what, action, use, text) => {
    const store = list()
    void [store.size, store.sum]
    const call = store[action]()
    use(store)
    await call
    expect(warnings).toEqual([expect.stringContaining(text)])
  })

  it('of a write after the caller has awaited something else', async () => {
    const store = list()
    async function save() {
      const call = store.drop()
      store.count = await Promise.resolve(1)
      await call
    }
    await save()
    expect(warnings).toEqual([expect.stringMatching(/save .* wrote "count"/)])
  })

  it("of a setup store's own refs", async () => {
    const store = storeOf(
      () => {
        const count = ref(0)
        return {
          count,
          twice: computed(() => count.value * 2),
          add() {
            this.count++
          },
          addAndTell() {
            return [this.add(), count.value]
          },
        }
      },
      { offload: { add: true } },
    )
    await Promise.all(store.addAndTell())
    expect(warnings).toEqual([expect.stringMatching(/addAndTell .* read "count"/)])
  })

  it('in Vuex', async () => {
    const type = fresh('add')
    const store = createStore(
      withOffload({
        state: () => ({ count: 0 }),
        mutations: { increment: (state) => state.count++ },
        actions: {
          [type]: ({ commit }) => commit('increment'),
          addAndTell: ({ dispatch, state }) => Promise.all([dispatch(type), state.count]),
        },
        offload: { [type]: true },
      }),
    )
    await Promise.all([store.dispatch(type), store.dispatch(type)])
    expect(warnings).toEqual([])
    await store.dispatch('addAndTell')
    expect(warnings).toEqual([
      expect.stringMatching(/addAndTell .* did not await vuex\.add\d+, and read "count"/),
    ])
  })
})

describe('says nothing', () => {
  it('of code that awaits, also when it runs twice at once', async () => {
    const store = list()
    async function remove() {
      await store.drop()
      return store.count
    }
    await Promise.all([remove(), remove(), remove()])
    await Promise.all([store.drop(), store.drop()])
    expect(warnings).toEqual([])
  })

  it('of state that the call leaves alone', async () => {
    const store = list()
    const call = store.grow()
    store.title = `${store.count} ${store.rows[1].n}`
    await call
    expect(warnings).toEqual([])
  })

  it('of a click handler, renders, watchers and subscribers', async () => {
    const store = list()
    const status = store.$offload.drop
    const seen = []
    const root = document.createElement('div')
    const app = createApp({
      setup() {
        watch(
          () => status.pending,
          () => seen.push(store.count),
        )
        watch(
          () => store.title,
          () => seen.push(store.count),
          { flush: 'sync' },
        )
        watchEffect(() => seen.push(status.pending, store.count), { flush: 'sync' })
        store.$subscribe(() => seen.push(store.count))
        function onClick() {
          store.drop()
          store.title = 'dropping'
        }
        return () => h('button', { onClick, disabled: status.pending }, `${store.count} ${store.size}`)
      },
    })
    app.mount(root)
    root.firstChild.click()
    await ended(status)
    expect(store.count).toBe(1)
    app.unmount()
    expect(warnings).toEqual([])
  })
})
