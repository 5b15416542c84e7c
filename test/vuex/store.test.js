import { createPool } from 'pinia-offload/core'
import { offloadStatus, onCommit, warmUp, withOffload } from 'pinia-offload/vuex'
import { applyPatches, enablePatches } from 'immer'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createApp, h, nextTick, watch } from 'vue'
import { createStore, mapActions, mapGetters } from 'vuex'
import { cart } from './cart.js'
import { failureOf, mutationsOf, offloaded } from './tools.js'

const shop = (offload, rest) => offloaded({ modules: { cart: cart(offload) }, ...rest })
const copyOf = (state) => JSON.parse(JSON.stringify(state))

function ownPool(options) {
  const pool = createPool(options)
  onTestFinished(() => pool.terminate())
  return pool
}

describe('dispatch', () => {
  it('runs an offloaded action in a worker, and others on the main thread', async () => {
    expect(await shop({ where: true }).dispatch('cart/where')).toBe('worker')
    expect(await shop({ where: false }).dispatch('cart/where')).toBe('main')
    expect(await offloaded(cart({ where: true })).dispatch('where')).toBe('worker')
  })

  it('updates rows in place, and the getters with them', async () => {
    const store = shop()
    const [row] = store.state.cart.rows
    expect(store.getters['cart/total']).toBe(60)
    expect(await store.dispatch('cart/reprice', 2)).toBe(120)
    expect(store.getters['cart/total']).toBe(120)
    expect(store.state.cart.rows[0]).toBe(row)
  })

  it('keeps an ordinary action synchronous, and gives it a $task that does nothing', async () => {
    const store = offloaded({
      ...cart({}),
      actions: {
        work({ commit, $task }) {
          $task.progress(1)
          commit('note', `aborted: ${$task.signal.aborted}`)
          return $task.commit()
        },
      },
    })
    const done = store.dispatch('work')
    expect(store.state.note).toBe('aborted: false')
    await done
  })

  it('leaves the given options unchanged, so that stores can share them', async () => {
    const options = { modules: { cart: cart() } }
    const { reprice } = options.modules.cart.actions
    const wrapped = withOffload(options)
    const [first, second] = [createStore(wrapped), createStore(wrapped)]
    expect(
      await Promise.all([first.dispatch('cart/reprice', 2), second.dispatch('cart/reprice', 3)]),
    ).toEqual([120, 180])
    expect(options).not.toHaveProperty('plugins')
    expect(options.modules.cart.actions.reprice).toBe(reprice)
  })

  it('takes a module that is a class instance', async () => {
    const { actions, ...rest } = cart({ where: true })
    class Cart {
      get actions() {
        return actions
      }
    }
    const store = offloaded({ modules: { cart: Object.assign(new Cart(), rest) } })
    expect(await store.dispatch('cart/where')).toBe('worker')
  })

  it('works through mapActions, and renders', async () => {
    const app = createApp({
      computed: mapGetters('cart', ['total']),
      methods: mapActions('cart', ['reprice']),
      render: ({ total }) => h('p', total),
    })
    const view = app.use(shop(undefined, { devtools: false })).mount(document.createElement('div'))
    expect(await view.reprice(2)).toBe(120)
    await nextTick()
    expect(view.$el.textContent).toBe('120')
    app.unmount()
  })
})

describe('the commit', () => {
  it('is one mutation, with the type and payload of the action, between its before and after hooks', async () => {
    const seen = []
    const plugin = (store) => {
      store.subscribe((mutation, state) => seen.push([mutation, state.cart.rows[0].price]))
      store.subscribeAction({
        before: ({ type }) => seen.push(`before ${type}`),
        after: ({ type }) => seen.push(`after ${type}`),
      })
    }
    await shop(undefined, { plugins: [plugin] }).dispatch('cart/reprice', 2)
    expect(seen).toEqual([
      'before cart/reprice',
      [{ type: 'cart/reprice', payload: 2 }, 20],
      'after cart/reprice',
    ])
  })

  it('is left out when nothing changed', async () => {
    const store = shop()
    const types = mutationsOf(store)
    await store.dispatch('cart/reprice', 1)
    expect(types).toEqual([])
  })

  it('neither runs nor displaces a mutation that has the name of the action', async () => {
    const store = offloaded({
      state: { count: 0 },
      mutations: { add: (state, by) => (state.count += by) },
      actions: { add: ({ commit }, by) => commit('add', by) },
      offload: { add: true },
    })
    await store.dispatch('add', 1)
    expect(store.state.count).toBe(1)
    const stop = store.subscribe(() => (stop(), store.commit('add', 100)))
    await store.dispatch('add', 1)
    store.commit('add', 10)
    expect(store.state.count).toBe(112)
  })

  it('leaves the mutations as they were when a plugin refuses it', async () => {
    const store = offloaded({
      ...cart({ note: true }),
      actions: { note: ({ commit }) => commit('scale', 2) },
    })
    const refusal = vi.spyOn(store, 'commit').mockImplementation(() => {
      throw new Error('read-only')
    })
    await expect(store.dispatch('note')).rejects.toThrow('read-only')
    refusal.mockRestore()
    store.commit('note', 'mine')
    expect([store.state.note, store.getters.total]).toEqual(['mine', 60])
  })

  it('writes nothing when the action throws, and tells the error hook', async () => {
    const fail = ({ commit }) => {
      commit('scale', 2)
      throw new RangeError('too dear')
    }
    const store = offloaded({ ...cart({ fail: true }), actions: { fail } })
    const error = vi.fn()
    store.subscribeAction({ error })
    expect(await failureOf(store.dispatch('fail'))).toBeInstanceOf(RangeError)
    expect(error).toHaveBeenCalledOnce()
    expect(store.getters.total).toBe(60)
  })

  it('lands once for each $task.commit()', async () => {
    async function steps({ commit, $task }) {
      commit('scale', 2)
      await $task.commit()
      commit('scale', 2)
    }
    const store = offloaded({ ...cart({ steps: true }), actions: { steps } })
    const totals = []
    store.subscribe(({ type }) => totals.push([type, store.getters.total]))
    await store.dispatch('steps')
    expect(totals).toEqual([
      ['steps', 120],
      ['steps', 240],
    ])
  })
})

describe('strict mode', () => {
  it('accepts the commit, and walks the state once for it', async () => {
    let walks = 0
    const store = shop(undefined, {
      strict: true,
      state: () => ({
        get probe() {
          return (walks++, 0)
        },
      }),
    })
    walks = 0
    await store.dispatch('cart/reprice', 2)
    expect([walks, store.getters['cart/total']]).toEqual([1, 120])
  })

  it('stays on after a watcher has thrown in the commit', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    const store = shop(undefined, { strict: true })
    const fail = () => {
      throw new Error('watcher')
    }
    const stop = watch(() => store.state.cart.rows[0].price, fail, { flush: 'sync' })
    await expect(store.dispatch('cart/reprice', 2)).rejects.toThrow('watcher')
    stop()
    expect(() => (store.state.cart.note = 'outside')).toThrow('outside mutation handlers')
  })
})

describe('the options of Pinia stores', () => {
  it('queue calls in order across modules', async () => {
    const log = (name) => ({
      namespaced: true,
      actions: {
        log: ({ commit }, ms) =>
          new Promise((done) => setTimeout(done, ms)).then(() => commit('log', ms, { root: true })),
      },
      offload: { log: { root: true } },
      state: { name },
    })
    const store = offloaded({
      state: { log: [] },
      mutations: { log: (state, ms) => state.log.push(ms) },
      modules: { a: log('a'), b: log('b') },
    })
    await Promise.all([store.dispatch('a/log', 30), store.dispatch('b/log', 0)])
    expect(store.state.log).toEqual([30, 0])
  })

  it('let the latest call win', async () => {
    const store = shop({ reprice: { concurrency: 'latest' } })
    const first = failureOf(store.dispatch('cart/reprice', 2))
    expect(await store.dispatch('cart/reprice', 3)).toBe(180)
    expect((await first).name).toBe('AbortError')
  })

  it('time a call out', async () => {
    const store = shop({ hang: { timeout: 10 } })
    expect((await failureOf(store.dispatch('cart/hang'))).name).toBe('TimeoutError')
    expect(store.getters['cart/total']).toBe(60)
  })

  it('cancel a call through a signal in its payload', async () => {
    const store = shop({ hang: true })
    const controller = new AbortController()
    const failure = failureOf(store.dispatch('cart/hang', { signal: controller.signal }))
    await expect.poll(() => offloadStatus(store, 'cart/hang').progress, { timeout: 30_000 }).toBe(0.5)
    controller.abort()
    expect((await failure).name).toBe('AbortError')
  })

  it("pick keys of the module's state, or of the root state with root: true", async () => {
    expect(await shop({ reprice: { pick: ['rows'] } }).dispatch('cart/reprice', 2)).toBe(120)
    expect(await shop({ reprice: { root: true, pick: ['cart'] } }).dispatch('cart/reprice', 2)).toBe(120)
    const local = await failureOf(shop({ reprice: { pick: ['note'] } }).dispatch('cart/reprice', 2))
    expect(local).toMatchObject({ code: 'MISSING_SCOPE', path: 'rows', action: 'cart/reprice' })
    const root = await failureOf(shop({ reprice: { root: true, pick: [] } }).dispatch('cart/reprice', 2))
    expect(root).toMatchObject({ code: 'MISSING_SCOPE', path: 'cart' })
  })

  it.each([
    ['reject', 'note', { total: 120, note: '5' }],
    ['reject', 'scale', { total: 300, code: 'CONFLICT' }],
    ['retry', 'scale', { total: 600 }],
    ['worker', 'scale', { total: 120 }],
    ['main', 'scale', { total: 300 }],
  ])(
    'with conflict: %s, settle a "%s" that the main thread commits meanwhile',
    async (conflict, type, expected) => {
      function reprice({ commit, $task }) {
        $task.progress(1)
        commit('scale', 2)
      }
      const store = offloaded({ ...cart({ reprice: { conflict } }), actions: { reprice } })
      const status = offloadStatus(store, 'reprice')
      watch(
        () => status.progress,
        () => store.commit(type, '5'),
        { flush: 'sync', once: true },
      )
      const code = await store.dispatch('reprice').catch((error) => error.code)
      expect({ total: store.getters.total, note: store.state.note, code }).toMatchObject({
        code: undefined,
        ...expected,
      })
    },
  )

  it('run inline', async () => {
    const pool = ownPool({ inline: true })
    const store = shop({ reprice: { pool }, where: { pool } })
    expect(await store.dispatch('cart/where')).toBe('main')
    const result = store.dispatch('cart/reprice', 2)
    expect(store.getters['cart/total']).toBe(60)
    expect(await result).toBe(120)
  })
})

describe('offloadStatus', () => {
  it('follows a call reactively, and cancels it', async () => {
    const store = shop({ hang: true })
    const status = offloadStatus(store, 'cart/hang')
    const pendings = []
    watch(
      () => status.pending,
      (pending) => pendings.push(pending),
      { flush: 'sync' },
    )
    watch(() => status.progress, status.cancel, { once: true })
    expect((await failureOf(store.dispatch('cart/hang'))).name).toBe('AbortError')
    expect(pendings).toEqual([true, false])
    expect({ ...status }).toMatchObject({ progress: 0.5, error: undefined })
    expect(offloadStatus(store, 'cart/hang')).toBe(status)
  })

  it('holds what the last call failed with', async () => {
    const store = shop({ hang: { timeout: 0 } })
    expect(await failureOf(store.dispatch('cart/hang'))).toBe(offloadStatus(store, 'cart/hang').error)
  })

  it('covers each module that has the type', async () => {
    const plain = () => ({
      ...cart({ hang: { concurrency: 'parallel', pool } }),
      namespaced: false,
      getters: {},
    })
    const pool = ownPool({ size: 2 })
    const waiting = async ({ $task }) => {
      $task.progress(0.5)
      await new Promise((resolve) => $task.signal.addEventListener('abort', resolve))
    }
    const store = offloaded({
      modules: {
        a: { ...plain(), actions: { hang: waiting } },
        b: { ...plain(), actions: { hang: waiting } },
      },
    })
    const status = offloadStatus(store, 'hang')
    const failure = failureOf(store.dispatch('hang'))
    await expect.poll(() => status.progress, { timeout: 30_000 }).toBe(0.5)
    status.cancel()
    expect([(await failure).name, status.pending]).toEqual(['AbortError', false])
  })
})

describe('onCommit', () => {
  enablePatches()

  it.each([true, { root: true }])('gives patches from the root state, for the option %o', async (reprice) => {
    const store = offloaded({ modules: { shop: { namespaced: true, modules: { cart: cart({ reprice }) } } } })
    const before = copyOf(store.state)
    const listener = vi.fn()
    const stop = onCommit(store, listener)
    await store.dispatch('shop/cart/reprice', 2)
    const [[{ action, patches, inversePatches }]] = listener.mock.calls
    expect(action).toBe('shop/cart/reprice')
    expect(patches[0]).toEqual({ op: 'replace', path: ['shop', 'cart', 'rows', 0, 'price'], value: 20 })
    expect(applyPatches(before, patches)).toEqual(copyOf(store.state))
    expect(applyPatches(copyOf(store.state), inversePatches)).toEqual(before)
    stop()
    await store.dispatch('shop/cart/reprice', 2)
    expect(listener).toHaveBeenCalledOnce()
  })

  it("covers a module's own keys, and a row that another module holds too", async () => {
    const both = ({ commit }) => (commit('scale', 2), commit('note', 'new'))
    const store = offloaded({
      state: () => ({ selected: null }),
      mutations: { select: (state) => (state.selected = state.cart.rows[0]) },
      modules: { cart: { ...cart({ both: true }), actions: { both } } },
    })
    store.commit('select')
    let copy = copyOf(store.state)
    onCommit(store, ({ patches }) => (copy = applyPatches(copy, patches)))
    await store.dispatch('cart/both')
    expect(copy).toEqual(copyOf(store.state))
    expect([copy.selected.price, copy.cart.note]).toEqual([20, 'new'])
  })
})

describe('warmUp', () => {
  it('starts a worker, and neither runs an action nor commits', async () => {
    const pool = ownPool()
    const store = shop({ reprice: { pool } })
    const types = mutationsOf(store)
    await warmUp(store)
    expect([pool.stats().workers, types]).toEqual([1, []])
    expect(await store.dispatch('cart/reprice', 2)).toBe(120)
  })
})

describe('bad input', () => {
  it.each([
    ['an unknown action', () => shop({ typo: true }), /"cart" has no action "typo". It has: reprice/],
    [
      'an unknown option',
      () => shop({ reprice: { roots: true } }),
      /cart: offload.reprice: unknown option "roots"/,
    ],
    ['a wrong root', () => shop({ reprice: { root: 1 } }), /"root" must be true or false/],
    ['a list as offload', () => shop(['reprice']), /"offload" must be an object/],
    ['no options', () => withOffload(), /must be an object, but is undefined/],
    [
      'a missing module',
      () => withOffload({ modules: { cart: undefined } }),
      /cart: the module must be an object/,
    ],
    ['a store as options', () => withOffload(createStore({})), /must be the options for createStore/],
    [
      'a status of no store',
      () => offloadStatus({}, 'a'),
      /offloadStatus: the first argument must be a Vuex 4 store/,
    ],
    [
      'a status of no offloaded type',
      () => offloadStatus(shop(), 'reprice'),
      /"reprice". It has: cart\/reprice\./,
    ],
    ['no listener', () => onCommit(shop()), /the listener must be a function/],
    ['a warm-up of no store', () => warmUp(), /warmUp: the argument must be a Vuex 4 store/],
    [
      'a call without a store',
      () => withOffload(cart()).actions.reprice({}, 2),
      /`this` must be a Vuex 4 store/,
    ],
    ['a call with a made-up context', () => withOffload(cart()).actions.reprice.call(shop(), {}), /dispatch/],
    ['a list as state', () => offloaded({ ...cart(), state: [] }).dispatch('reprice'), /not a plain object/],
  ])('is refused: %s', async (_, attempt, message) => {
    const error = await failureOf((async () => attempt())())
    expect(error).toMatchObject({ code: 'INVALID_CALL', message: expect.stringMatching(message) })
  })
})
