// @vitest-environment node
import { describe, expect, it } from 'vitest'
import { importProject } from './build.js'

const HEAD = `
  import { createPinia, setActivePinia } from 'pinia'
  import { defineStore } from 'pinia-offload'
  import { isMainThread } from 'node:worker_threads'
  setActivePinia(createPinia())
`

describe.each(['worker', 'inline'])('compiled for the %s target', (target) => {
  const load = (text, files) => importProject({ 'main.ts': HEAD + text, ...files }, target)
  const onMainThread = target === 'inline'

  it('an option store uses packages, local files, helpers, enums, tables and dynamic imports', async () => {
    const { store } = await load(
      `
      import { sumBy } from 'lodash-es'
      import * as tax from './tax'
      enum Size { Small = 1, Large = Small * 10 }
      const SQUARES: number[] = []
      for (let i = 0; i < 4; i++) SQUARES.push(i * i)
      const rules = new Map()
      function register(name, rule) { rules.set(name, rule) }
      register('half', (n) => n / 2)
      const shared = { round(n) { return Math.round(n) } }

      export const store = defineStore('it', {
        state: () => ({ rows: [{ n: 1 }, { n: 2 }], log: [] }),
        getters: { sum: (state) => sumBy(state.rows, 'n'), gross: (state) => tax.add(state.sum) },
        actions: {
          ...shared,
          async work() {
            const { bonus } = await import('./bonus')
            this.log = [this.gross, Size.Large, SQUARES[3], this.round(rules.get('half')(5)), bonus]
            return isMainThread
          },
        },
        offload: { work: true },
      })()`,
      { 'tax.ts': 'export const add = (n: number) => n * 2', 'bonus.ts': 'export const bonus = 7' },
    )
    expect(await store.work()).toBe(onMainThread)
    expect(store.log).toEqual([6, 10, 9, 3, 7])
  })

  it('instances in the state keep their methods, and new ones come back as instances', async () => {
    const { store, Money, Tag } = await load(
      `
      import { Money } from './money'
      export class Tag { constructor(public name: string) {} loud() { return this.name.toUpperCase() } }
      export { Money }
      export const store = defineStore('it', {
        state: () => ({ price: new Money(2), tags: [] }),
        actions: { work() { this.price = this.price.times(3); this.tags.push(new Tag('a')) } },
        offload: { work: true },
      })()`,
      {
        'money.ts':
          'export class Money { constructor(public n) {} times(k) { return new Money(this.n * k) } }',
      },
    )
    await store.work()
    expect(store.price).toBeInstanceOf(Money)
    expect(store.price.n).toBe(6)
    expect(store.tags[0]).toBeInstanceOf(Tag)
  })

  it('a getter that is picked at run time works', async () => {
    const { store } = await load(`
      const read = (from, name) => from[name]
      export const store = defineStore('it', {
        state: () => ({ n: 2 }),
        getters: { double: (state) => state.n * 2, title: () => document.title },
        actions: { work(name) { return read(this, name) } },
        offload: { work: true },
      })()`)
    expect(await store.work('double')).toBe(4)
    // What fails on the page must not read as undefined.
    await expect(store.work('title')).rejects.toThrow('document')
  })

  it('a setup store closes over refs, reactive objects, computeds and functions', async () => {
    const { store } = await load(`
      import { computed, reactive, ref, shallowRef, toRefs, triggerRef, unref } from 'vue'
      export const store = defineStore('it', () => {
        const count = ref(1)
        const rows = shallowRef([3, 1])
        const filter = reactive({ min: 2 })
        const page = reactive({ size: 10, index: 0 })
        const { min } = toRefs(filter)
        const STEP = 5
        const large = computed(() => rows.value.filter((n) => n >= min.value))
        const double = computed({ get: () => count.value * 2, set: (n) => (count.value = n / 2) })
        const describe = (value) => ({ filter, value })
        function work(n: number) {
          const before = large.value.length
          rows.value.push(n)
          triggerRef(rows)
          filter.min = 1
          double.value += STEP * 2
          page.index += page.size
          return { before, after: large.value.length, min: describe(0).filter.min, count: unref(count), isMainThread }
        }
        return { total: count, rows, filter, large, work, ...toRefs(page) }
      }, { offload: { work: true } })()`)
    expect(store.large).toEqual([3])
    expect(await store.work(4)).toEqual({ before: 1, after: 3, min: 1, count: 6, isMainThread: onMainThread })
    expect(store.$state).toEqual({ total: 6, rows: [3, 1, 4], filter: { min: 1 }, size: 10, index: 10 })
    expect(store.large).toEqual([3, 1, 4])
  })

  it('a setup store is a transaction, and obeys pick', async () => {
    const { store } = await load(`
      import { reactive, ref } from 'vue'
      export const store = defineStore('it', () => {
        const n = ref(0)
        const other = reactive({ n: 0 })
        const fail = () => { n.value = other.n = 9; throw new RangeError('no') }
        const add = () => ++n.value
        const stray = () => other.n
        return { n, other, fail, add, stray }
      }, { offload: { fail: true, add: { pick: ['n'] }, stray: { pick: ['n'] } } })()`)
    await expect(store.fail()).rejects.toThrow(RangeError)
    expect(store.$state).toEqual({ n: 0, other: { n: 0 } })
    expect(await store.add()).toBe(1)
    await expect(store.stray()).rejects.toMatchObject({ code: 'MISSING_SCOPE' })
  })

  it.each(['', 'helpers', '{ action }'])('a direct call is offloaded too, with setup(%s)', async (params) => {
    const { store } = await load(`
      import { ref, watch } from 'vue'
      export const store = defineStore('it', (${params}) => {
        const n = ref(0)
        const input = ref(0)
        function add(step) { n.value += step; return isMainThread }
        function addTwice() { add(1); add(1); return n.value }
        async function submit() { return [await add(10), n.value] }
        watch(input, (step) => add(step), { flush: 'sync' })
        return { n, input, add, addTwice, submit }
      }, { offload: { add: true, addTwice: true } })()`)
    const seen = []
    store.$onAction(({ name }) => seen.push(name))
    expect(await store.submit()).toEqual([onMainThread, 10])
    store.input = 5
    expect(store.n).toBe(10)
    expect(await store.addTwice()).toBe(17)
    expect(seen).toEqual(['submit', 'add', 'add', 'addTwice'])
  })

  it('a direct call made while the store is set up runs before later calls', async () => {
    const { store } = await load(`
      import { ref, watch } from 'vue'
      export const store = defineStore('it', () => {
        const n = ref(1)
        const input = ref(3)
        const scale = () => (n.value *= input.value)
        watch(input, () => scale(), { immediate: true })
        return { n, input, scale, shift: () => ++n.value }
      }, { offload: { scale: true, shift: true } })()`)
    expect(await store.shift()).toBe(4)
  })

  it('the call waits for an async function of the store that the action does not await', async () => {
    const { store } = await load(`
      import { ref } from 'vue'
      export const store = defineStore('it', () => {
        const log = ref([])
        const pause = () => new Promise((resolve) => setTimeout(resolve))
        async function note(word) { await pause(); log.value.push(word) }
        const chained = () => pause().then(pause).then(() => log.value.push('then'))
        function work() { chained(); ['a', 'b'].forEach(note); log.value.push('first') }
        return { log, work, note }
      }, { offload: { work: true } })()`)
    await store.work()
    expect(store.log).toEqual(['first', 'a', 'b', 'then'])
  })

  it('a setup store in an inline pool is still a transaction', async () => {
    const { store } = await load(`
      import { createPool } from 'pinia-offload'
      import { ref } from 'vue'
      const pool = createPool({ inline: true })
      export const store = defineStore('it', () => {
        const n = ref(0)
        return { n, fail() { n.value++; throw new Error('no') } }
      }, { offload: { fail: { pool } } })()`)
    await expect(store.fail()).rejects.toThrow('no')
    expect(store.n).toBe(0)
  })

  it("a setup store can use a composable's ref, skipHydrate and a list from Vue's reactive", async () => {
    const { store } = await load(
      `
      import { skipHydrate } from 'pinia'
      import { reactive, ref } from 'vue'
      import { usePaging } from './paging'
      export const store = defineStore('it', () => {
        const { page } = usePaging()
        const seen = ref(new Set())
        const rows = reactive([{ n: 2 }, { n: 1 }])
        function work() { seen.value.add(++page.value); rows.sort((a, b) => a.n - b.n).push(reactive({ n: 3 })) }
        return { page, seen: skipHydrate(seen), rows, work }
      }, { offload: { work: true } })()`,
      { 'paging.ts': `import { ref } from 'vue'; export const usePaging = () => ({ page: ref(1) })` },
    )
    await store.work()
    expect([store.page, [...store.seen], store.rows]).toEqual([2, [2], [{ n: 1 }, { n: 2 }, { n: 3 }]])
  })

  it('a class that only a helper in another file names is recognised and rebuilt', async () => {
    const { store } = await load(
      `
      import { doubled, money } from './money'
      export const store = defineStore('it', {
        state: () => ({ prices: [money(2), 5] }),
        actions: { work() { this.prices = this.prices.map(doubled) } },
        offload: { work: true },
      })()`,
      {
        'money.ts': `
          export class Money { constructor(public n) {} get text() { return '$' + this.n } }
          export const money = (n) => new Money(n)
          export const doubled = (price) => (price instanceof Money ? money(price.n * 2) : price * 2)`,
      },
    )
    await store.work()
    expect([store.prices[0].text, store.prices[1]]).toEqual(['$4', 10])
  })

  it.each([
    ['{ actions }', 'export const actions = { work() { this.n = this.total }, show() { alert(1) } }'],
    ['* as actions', 'export function work() { this.n = this.total }; export function show() { alert(1) }'],
  ])('actions can come from another file, by import %s', async (names, text) => {
    const { store } = await load(
      `
      import { sum } from 'lodash-es'
      import ${names} from './actions'
      export const store = defineStore('it', {
        state: () => ({ n: 2 }),
        getters: { total: (state) => sum([state.n, 3]) },
        actions,
        offload: { work: true },
      })()`,
      { 'actions.ts': text },
    )
    await store.work()
    expect(store.n).toBe(5)
  })

  it('stores can share their options and come from a factory', async () => {
    const { a, b } = await load(`
      import { ref } from 'vue'
      const options = { offload: { work: true } }
      function setup() { const n = ref(1); return { n, work: () => ++n.value } }
      export const a = defineStore('a', setup, options)()
      const make = (id) => {
        const step = (n) => n + 10
        return defineStore(id, () => { const n = ref(1); return { n, work() { return (n.value = step(n.value)) } } }, options)
      }
      export const b = make('b')()`)
    expect([await a.work(), await b.work()]).toEqual([2, 11])
  })
})
