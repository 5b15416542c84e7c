// What an offloaded action does as the plain one does, where the worker has to imitate Pinia and Vue.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createTestingPinia } from '@pinia/testing'
import { defineStore as definePlainStore, mapActions } from 'pinia'
import { createPool, defineStore } from 'pinia-offload'
import persistedState from 'pinia-plugin-persistedstate'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { computed, createApp, customRef, h, markRaw, nextTick, reactive, ref, toRef, watch } from 'vue'
import { fingerprint } from '../store/programs/source.js'
import { callAndEdit, freshPinia, offloaded, rejection, until } from '../store/stores.js'

/** Runs `go` in a plain store and in an offloaded one, and expects the same result and state. */
async function expectParity(options, use = (store) => store.go()) {
  const offload = { go: true, ...options.offload }
  const [plain, store] = [definePlainStore, defineStore].map((define) =>
    (options.setup ? define('test', options.setup, { offload }) : define('test', { ...options, offload }))(
      freshPinia(),
    ),
  )
  const [expected, result] = [await use(plain), await use(store)]
  expect(fingerprint(result, store.$state)).toBe(fingerprint(expected, plain.$state))
  return result
}

const limited = (held) =>
  customRef((track, trigger) => ({
    get: () => (track(), held),
    set: (next) => ((held = Math.min(next, 10)), trigger()),
  }))

describe("Pinia's own behaviour", () => {
  it('assigns an object of the state in $patch, and merges any other', async () => {
    const state = () => ({ selected: null, form: { a: 1, b: 2 }, rows: [{ name: 'Ada' }, { name: 'Bob' }] })
    function go() {
      for (const row of this.rows) this.$patch({ selected: row, form: { a: row.name } })
      return this.rows.map(({ name }) => name)
    }
    expect(await expectParity({ state, actions: { go } })).toEqual(['Ada', 'Bob'])
  })

  it('gives a fresh state for each $reset, with its refs unwrapped', async () => {
    function go() {
      for (const each of [1, 2]) {
        this.$reset()
        this.list.push(each + this.n + this.form.min)
      }
      return [...this.list]
    }
    const state = () => ({ list: [], n: ref(10), form: { min: ref(100) } })
    expect(await expectParity({ state, actions: { go } })).toEqual([112])
  })

  it('does not show on the store a key that only $state has', async () => {
    const actions = {
      go() {
        return [this.extra, this.$state.extra]
      },
    }
    const use = (store) => (store.$patch({ extra: 1 }), store.go())
    expect(await expectParity({ state: () => ({}), actions }, use)).toEqual([undefined, 1])
  })

  it('writes to what the store shows after a late hydration', async () => {
    const actions = {
      go() {
        this.list.push('milk')
      },
    }
    const use = async (store) => (
      (store._p.state.value = { test: { list: [] } }),
      await store.go(),
      store.list
    )
    expect(await expectParity({ state: () => ({ list: [] }), actions }, use)).toEqual(['milk'])
  })

  it.each(['pre', 'post', 'sync'])(
    'lets a persistence plugin save what a %s watcher writes after a commit',
    async (flush) => {
      const saved = new Map()
      const storage = { getItem: (key) => saved.get(key), setItem: (key, value) => saved.set(key, value) }
      const store = defineStore('test', {
        state: () => ({ rows: [1], page: 5 }),
        actions: {
          go() {
            this.rows = [1, 2]
          },
        },
        offload: { go: true },
        persist: { storage },
      })(freshPinia(persistedState))
      onTestFinished(
        watch(
          () => store.rows,
          () => (store.page = 1),
          { flush },
        ),
      )
      await store.go()
      expect(JSON.parse(saved.get('test'))).toEqual({ rows: [1, 2], page: 1 })
    },
  )

  it('uses the stubs and the mocked getters of a testing Pinia', async () => {
    const store = defineStore('test', {
      state: () => ({ log: [] }),
      getters: { limit: () => 1 },
      actions: {
        upload() {
          this.log.push('real')
        },
        go() {
          this.log.push(this.limit)
          this.upload()
        },
      },
      offload: { go: true },
    })(createTestingPinia({ createSpy: vi.fn, stubActions: false }))
    store.upload.mockImplementation(() => {})
    store.limit = 50
    await store.go()
    expect(store.log).toEqual([50])
    expect(store.upload).toHaveBeenCalledOnce()
  })
})

describe("an offloaded sibling's result", () => {
  const withSibling = (go) => offloaded(() => ({ n: 0 }), { go, three: () => 3 })

  it('is the value without `await`, also beside a `then` on something else', async () => {
    function go() {
      const values = [this.three() * 2, this.three() === 3]
      return Promise.resolve(this.n).then(() => values)
    }
    expect(await withSibling(go).go()).toEqual([6, true])
  })

  it('can be awaited and chained', async () => {
    async function go() {
      const held = this.three()
      return [
        await this.three(),
        await this.three(String(')')).then((n) => n + 1),
        await held.then((n) => n + 2),
      ]
    }
    expect(await withSibling(go).go()).toEqual([3, 4, 5])
  })

  it('is an error if it is chained in one place and compared in another', async () => {
    function go() {
      if (this.three() !== 3) this.n = 1
      return this.three().then(String)
    }
    const store = withSibling(go)
    expect([(await rejection(store.go())).message, store.n]).toEqual([
      expect.stringContaining('not awaited'),
      0,
    ])
  })
})

describe('refs with logic', () => {
  function setupWith(go) {
    const [net, form] = [ref(1), reactive({ n: 1 })]
    return {
      net,
      form,
      qty: limited(0),
      gross: toRef(() => net.value * 2),
      alias: toRef(form, 'n'),
      out: ref(0),
      go,
    }
  }

  it.each([
    [
      'a toRef of other state',
      function () {
        this.alias++
        this.form.n *= 10
        this.out = this.alias
      },
    ],
    [
      "a custom ref's setter",
      function () {
        this.qty = 99
      },
    ],
    [
      'a custom ref that is raised after another write',
      function () {
        this.out++
        this.qty += 2
        this.out += this.qty
      },
    ],
    [
      'a toRef of a getter that is read before the write',
      function () {
        this.out = this.gross
        this.net = 5
      },
    ],
  ])('follows %s', (_name, go) => expectParity({ setup: () => setupWith(go) }))

  it.each([
    [
      'qty',
      function () {
        this.qty = 99
        this.out = this.qty
      },
    ],
    [
      'gross',
      function () {
        this.net = 5
        this.out = this.gross
      },
    ],
  ])('refuses a read of %s that only its code could answer, and writes nothing', async (path, go) => {
    const store = defineStore('test', () => setupWith(go), { offload: { go: true } })(freshPinia())
    expect(await rejection(store.go())).toMatchObject({ code: 'NOT_CLONEABLE', path })
    expect(store.$state).toMatchObject({ qty: 0, net: 1, out: 0 })
  })

  describe('a setter that writes to another ref', () => {
    function thermometer(go) {
      const celsius = ref(0)
      const kelvin = customRef(() => ({
        get: () => celsius.value + 273,
        set: (next) => (celsius.value = next - 273),
      }))
      return { celsius, kelvin, out: ref(0), go }
    }

    it('runs at the commit', async () => {
      function go() {
        this.celsius = 5
        this.kelvin = 300
        this.out++
      }
      await expectParity({ setup: () => thermometer(go) })
    })

    it.each([
      [
        'reads',
        function () {
          this.kelvin = 300
          this.out = this.celsius
        },
      ],
      [
        'sets',
        function () {
          this.kelvin = 300
          this.celsius = 5
        },
      ],
    ])('is refused if the action then %s that ref', async (_name, go) => {
      const store = defineStore('test', () => thermometer(go), { offload: { go: true } })(freshPinia())
      expect(await rejection(store.go())).toMatchObject({ code: 'NOT_CLONEABLE', path: 'celsius' })
      expect(store.$state).toEqual({ celsius: 0, kelvin: 273, out: 0 })
    })
  })

  it('sees no conflict in a ref that gives a new array on each read', async () => {
    const csv = (text) => customRef(() => ({ get: () => text.split(), set: (list) => (text = list.join()) }))
    const setup = () => ({
      tags: csv('a'),
      go() {
        this.tags = [...this.tags, 'b']
      },
    })
    await expectParity({ setup })
  })

  it('unwraps the refs of an argument that joins the state, for the action and for an offloaded getter', async () => {
    function go(filters, least) {
      this.filters = filters
      return this.filters.min + least.value
    }
    const getters = { next: ({ filters }) => filters.min + 1 }
    const use = async (store) => [
      store.next,
      await store.go(
        { min: ref(5) },
        computed(() => 2),
      ),
      store.next,
    ]
    const options = {
      state: () => ({ filters: { min: 0 } }),
      getters,
      actions: { go },
      offload: { next: true },
    }
    expect(await expectParity(options, use)).toEqual([1, 7, 6])
  })

  it('unwraps a ref that moves from a list to a field', async () => {
    function go() {
      this.form = { min: this.list[0] }
      return this.form.min + 1
    }
    expect(await expectParity({ state: () => ({ list: [ref(1)], form: {} }), actions: { go } })).toBe(2)
  })
})

describe('an argument that cannot cross', () => {
  const useSorter = defineStore('test', {
    state: () => ({ rows: [2, 1] }),
    actions: {
      flip() {
        this.rows.reverse()
      },
      read: (event) => event.type,
    },
    offload: { flip: true, read: true },
  })

  it("does no harm in a click handler, through mapActions or as a watcher's callback", async () => {
    const [pinia, element, source] = [freshPinia(), document.createElement('div'), ref(0)]
    const store = useSorter(pinia)
    const render = ({ flip }) => [store.flip, flip].map((onClick) => h('button', { onClick }))
    createApp({ methods: mapActions(useSorter, ['flip']), render })
      .use(pinia)
      .mount(element)
    onTestFinished(watch(source, store.flip))
    for (const button of element.children) button.click()
    source.value++
    await nextTick()
    await until(() => !store.$offload.flip.pending)
    expect([store.rows, store.$offload.flip.error]).toEqual([[1, 2], undefined])
  })

  it('is an error when it is used', async () => {
    expect((await rejection(useSorter(freshPinia()).read(document.body))).code).toBe('NOT_CLONEABLE')
  })
})

describe('a write inside an object that the page replaces meanwhile', () => {
  const wide = () => Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [index, { size: 1 }]))
  it.each([
    [
      'records',
      () => ({ font: { body: { size: 1 } } }),
      function () {
        this.$task.progress(1)
        this.settings.font.body.size = 2
      },
    ],
    [
      'a list and a Map',
      () => [new Map([['font', { size: 1 }]])],
      function () {
        this.$task.progress(1)
        this.settings[0].get('font').size = 2
      },
    ],
    [
      'a Set',
      () => new Set([{ size: 1 }]),
      function () {
        this.$task.progress(1)
        for (const font of this.settings) font.size = 2
      },
    ],
    [
      '3,000 fields',
      wide,
      function () {
        this.$task.progress(1)
        this.settings[2999].size = 2
      },
    ],
  ])('is a conflict through %s', async (_name, make, go) => {
    const store = offloaded(() => ({ settings: make() }), { go })
    expect((await rejection(callAndEdit(store, 'go', () => (store.settings = make())))).code).toBe('CONFLICT')
  })
})

describe('work that an action does not await', () => {
  const state = () => ({ rows: [{ n: 0 }] })

  it.each([undefined, { inline: true }])(
    'lands if it waits only for promises, on the pool %o',
    async (options) => {
      function go() {
        this.rows.forEach(async (row) => {
          for (let step = 0; step < 50; step++) row.n += await 1
        })
      }
      const store = offloaded(state, { go }, { pool: options && createPool(options) })
      await store.go()
      expect(store.rows[0].n).toBe(50)
    },
  )

  it.each([
    [
      'the store',
      function () {
        setTimeout(() => this.rows.pop())
      },
    ],
    [
      'an object that it holds',
      function () {
        const [row] = this.rows
        setTimeout(() => row.n++)
      },
    ],
    [
      'a list that it holds, after a request',
      function (url) {
        const { rows } = this
        fetch(url).then(() => rows.pop())
      },
    ],
  ])('is logged if it writes to %s later', async (_name, go) => {
    const pool = createPool({ size: 1 })
    onTestFinished(pool.terminate)
    await pool.run(() => void (globalThis.logged = new Promise((resolve) => (console.error = resolve))))
    const store = offloaded(state, { go }, { pool })
    const server = createServer().listen(0, '127.0.0.1')
    onTestFinished(() => server.close().closeAllConnections())
    await once(server, 'listening')
    const requested = once(server, 'request')
    await store.go(`http://127.0.0.1:${server.address().port}`)
    requested.then(([, response]) => response.end())
    expect(await pool.run(async () => (await globalThis.logged).message)).toContain(
      '"go" wrote to the state after',
    )
    expect(store.$state).toEqual(state())
  })
})

it('logs a page call that comes after the action has ended', async () => {
  const pool = createPool({ size: 1 })
  onTestFinished(pool.terminate)
  await pool.run(() => void (globalThis.logged = new Promise((resolve) => (console.error = resolve))))
  function go() {
    globalThis.late = () => void this.toast()
  }
  await defineStore('test', { actions: { go, toast() {} }, offload: { go: { pool }, toast: 'main' } })(
    freshPinia(),
  ).go()
  expect(await pool.run(async () => (globalThis.late(), await globalThis.logged).message)).toContain(
    'called "toast" after',
  )
})

describe('getters in an action', () => {
  const state = () => ({ rows: [0, 1, 2].map((id) => ({ id })), tags: new Set(), names: new Map(), other: 0 })

  it('compute once for each change to their inputs, and keep their identity', async () => {
    const getters = {
      lines: ({ rows }) => rows.map((row) => ({ ...row })),
      counts: ({ tags, names }) => ({ sizes: [tags.size, names.get('a')] }),
      both() {
        return [this.lines, this.counts]
      },
    }
    function go() {
      const writes = [
        () => this.other++,
        () => this.rows[1].id++,
        () => this.tags.add(1),
        () => this.tags.add(1),
        () => this.names.set('b', 1),
        () => this.names.set('a', 1),
      ]
      return writes.map((write) => {
        const before = [this.lines, this.counts, this.both]
        write()
        return [this.lines, this.counts, this.both].map((value, index) => +(value === before[index])).join('')
      })
    }
    expect(await expectParity({ state, getters, actions: { go } })).toEqual([
      '111',
      '010',
      '100',
      '111',
      '111',
      '100',
    ])
  })

  it.each([
    [
      'by its name',
      function () {
        for (const row of this.rows) row.next = this.byId.get(row.id + 1)?.id
      },
    ],
    [
      'by a name that is passed',
      function (name) {
        for (const row of this.rows) row.next = this[name].get(row.id + 1)?.id
      },
    ],
  ])('serve a loop over 50,000 rows from one index, read %s', async (_name, go) => {
    const getters = { byId: ({ rows }) => new Map(rows.map((row) => [row.id, row])) }
    const store = offloaded(
      () => ({ rows: Array.from({ length: 50_000 }, (_, id) => ({ id, next: 0 })) }),
      { go },
      true,
      { getters },
    )
    await store.go('byId')
    expect(store.rows[49_998].next).toBe(49_999)
  })

  it('hold the argument that the caller has taken from them', async () => {
    const getters = {
      lines: ({ rows }) => rows.map((row) => ({ row, total: 0 })),
      summary: ({ rows }) => ({ size: rows.length }),
    }
    function go(line, summary, lookalike) {
      return [this.lines.indexOf(line), this.summary === summary, this.lines.indexOf(lookalike)]
    }
    const use = (store) => store.go(store.lines[1], store.summary, { ...store.lines[2] })
    expect(await expectParity({ state, getters, actions: { go } }, use)).toEqual([1, true, -1])
  })

  it.each([Object.freeze, markRaw])('follow the rows of a list that is kept with %o', async (keep) => {
    const getters = { sum: ({ rows }) => rows.reduce((sum, row) => sum + row.id, 0) }
    function go() {
      const before = this.sum
      this.other[0].id = 10
      return [before, this.sum, this.other.indexOf(this.rows[1])]
    }
    const use = (store) => ((store.other = keep([...store.rows])), store.go())
    expect(await expectParity({ state, getters, actions: { go } }, use)).toEqual([3, 13, 1])
  })

  it('leave the raw objects to an action that reads none', async () => {
    const actions = {
      raw() {
        return !this.rows.__v_raw
      },
      reading() {
        return this.size && !this.rows.__v_raw
      },
    }
    const store = offloaded(state, actions, true, { getters: { size: ({ rows }) => rows.length } })
    expect([await store.raw(), await store.reading(), await store.raw()]).toEqual([true, false, true])
  })
})
