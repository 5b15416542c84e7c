// @vitest-environment node
import { expect, it, onTestFinished, vi } from 'vitest'
import { importProject } from './build.js'
import { describeApps } from './same-result.js'

describeApps('offloaded code uses data', {
  'refs that the store keeps private, or returns readonly': [
    [2, [1, 2]],
    `const useIt = defineStore('it', () => {
      const byId = shallowRef(new Map()), log = ref([])
      const count = computed(() => byId.value.size)
      function fill(ids) { here(); byId.value = new Map(ids.map((id) => [id, id])); log.value.push(...ids) }
      return { count, log: readonly(log), fill }
    }, { offload: { fill: true } })
    export default async () => (await useIt().fill([1, 2]), [useIt().count, useIt().log])`,
  ],
  "variables of the file and of the setup function, and a factory's parameters": [
    [['left:1:2', 'left:2:5'], 2],
    `let rate = 2
    const make = (side) => defineStore(side, () => {
      let runs = 0
      const keys = ref([])
      function fill() { here(); keys.value.push([side, ++runs, rate].join(':')) }
      return { keys, fill, runs: () => runs }
    }, { offload: { fill: true } })()
    export default async () => { const pane = make('left'); await pane.fill(); rate = 5; await pane.fill(); return [pane.keys, pane.runs()] }`,
  ],
  'objects, refs and private counters of other files, whoever changes them': [
    [[30, 2, 'b'], 3, ['seen']],
    `import * as app from './app'
    import { nextId, scaled } from './utils'
    const useIt = defineStore('it', {
      state: () => ({ out: [] }),
      actions: { work() { here(); this.out = [scaled(10), nextId(), app.user.value]; app.log.push('seen') } },
      offload: { work: true },
    })
    export default async () => { nextId(); Object.assign(app.settings, { rate: 3 }); app.user.value = 'b'; await useIt().work(); return [useIt().out, nextId(), app.log] }`,
    {
      'app.ts': `import { ref } from 'vue'; export const settings = { rate: 1 }, user = ref('a'), log = []`,
      'utils.ts': `import { settings } from './app'; let last = 0; export const nextId = () => ++last; export const scaled = (n: number) => n * settings.rate`,
    },
  ],
  'a constant object, by its identity': [
    [true, true],
    `const Status = { open: { label: 'Open' }, done: { label: 'Done' } }
    const useIt = defineStore('it', {
      state: () => ({ status: shallowRef(Status.open) }),
      actions: { close() { here(); const was = this.status === Status.open; this.status = Status.done; return was } },
      offload: { close: true },
    })
    export default async () => [await useIt().close(), useIt().status === Status.done]`,
  ],
  'a frozen or `as const` object, by its identity': [
    [true, true, true],
    `import { EMPTY } from './empty'
    const NONE = Object.freeze({ id: 0 }), ALL = { id: -1 } as const
    const useIt = defineStore('it', () => {
      const chosen = ref(NONE), rows = ref(EMPTY), filter = shallowRef(ALL)
      function work() { here(); return [chosen.value === NONE, rows.value === EMPTY, filter.value === ALL] }
      return { chosen, rows, filter, work }
    }, { offload: { work: true } })
    export default () => useIt().work()`,
    { 'empty.ts': 'export const EMPTY = Object.freeze([])' },
  ],
  "a composable's refs, a VueUse list and a value that was read at set-up": [
    [[1, 2], 2, 3],
    `import { useSorted } from '@vueuse/core'
    import { usePaging } from './paging'
    const useIt = defineStore('it', () => {
      const rows = ref([3, 1, 2]), top = ref([])
      const sorted = useSorted(rows), first = rows.value[0]
      const { page, size } = usePaging()
      function pick() { here(); top.value = sorted.value.slice(0, size.value); page.value++; return first }
      return { rows, top, pick, page }
    }, { offload: { pick: true } })
    export default async () => { useIt().rows[0] = 9; const first = await useIt().pick(); return [useIt().top, useIt().page, first] }`,
    {
      'paging.ts': `import { ref } from 'vue'; export const usePaging = () => ({ page: ref(1), size: ref(2) })`,
    },
  ],
  "a composable's functions and computeds, and a method of an object that changes": [
    [['1.0g'], 1],
    `import { config, useList } from './list'
    const useIt = defineStore('it', () => {
      const list = useList()
      return { work() { here(); list.add(1); return [list.items.value.map((n) => config.format(n) + config.unit), list.size.value] } }
    }, { offload: { work: true } })
    export default () => { config.unit = 'g'; return useIt().work() }`,
    {
      'list.ts': `import { computed, ref } from 'vue'
        export const config = { unit: 'kg', format: (n) => n.toFixed(1) }
        export function useList() { const items = ref([]); return { items, size: computed(() => items.value.length), add: (n) => items.value.push(n) } }`,
    },
  ],
  "another option store's state, getters and actions": [
    [[20, 40], 2],
    `import { useRates } from './rates'
    const useIt = defineStore('it', {
      state: () => ({ sums: [10, 20] }),
      actions: { work() { here(); const rates = useRates(); if (rates.known.includes('eur')) this.sums = this.sums.map((sum) => rates.convert(sum, 'eur')) } },
      offload: { work: true },
    })
    export default async () => (await useIt().work(), [useIt().sums, useRates().uses])`,
    {
      'rates.ts': `import { defineStore } from 'pinia'
        export const useRates = defineStore('rates', {
          state: () => ({ table: { eur: 2 }, uses: 0 }),
          getters: { known: (state) => Object.keys(state.table) },
          actions: { convert(sum, code) { this.uses++; return sum * this.table[code] }, show() { alert(1) } },
        })`,
    },
  ],
  'another setup store with private refs, through storeToRefs and destructuring': [
    [['a:6', 'a:12'], 'b'],
    `import { useRates } from './rates'
    const useIt = defineStore('it', () => {
      const rates = useRates(), { code, double } = storeToRefs(rates), { convert } = rates
      const sums = ref([1, 2])
      function work() { here(); sums.value = sums.value.map((n) => code.value + ':' + convert(n) * double.value / 3); code.value = 'b' }
      return { sums, work }
    }, { offload: { work: true } })
    export default async () => (useRates().set(3), await useIt().work(), [useIt().sums, useRates().code])`,
    {
      'rates.ts': `import { defineStore } from 'pinia'; import { computed, ref } from 'vue'
        export const useRates = defineStore('rates', () => {
          const rate = ref(1), code = ref('a'), double = computed(() => rate.value * 2)
          return { code, double, convert: (n) => n * rate.value, set(n) { rate.value = n } }
        })`,
    },
  ],
  'a store that a factory is handed': [
    [6, 4],
    `const useRate = defineStore('rate', { state: () => ({ n: 3 }) })
    const make = (source) => defineStore('it', { actions: { work() { here(); return source.n++ * 2 } }, offload: { work: true } })()
    export default async () => [await make(useRate()).work(), useRate().n]`,
  ],
  "a computed's previous value, and $task": [
    [1, 1],
    `const useIt = defineStore('it', ({ $task }) => {
      const n = ref(1), valid = computed((previous) => (n.value > 0 ? n.value : previous))
      function work() { here(); $task?.progress(0.5); n.value = -1; return valid.value }
      return { n, valid, work }
    }, { offload: { work: true } })
    export default async () => [useIt().valid, await useIt().work()]`,
  ],
  'getters of a setup store, with imports and another store': [
    [[3, 6], 9, [30, 60], 90],
    `import { sum } from 'lodash-es'
    const useRate = defineStore('rate', { state: () => ({ rate: 3 }) })
    const useIt = defineStore('it', () => {
      const rows = ref([1, 2]), rate = useRate()
      const scaled = computed(() => rows.value.map((n) => n * rate.rate))
      const total = computed(() => sum(scaled.value))
      return { rows, scaled, total }
    }, { offload: { scaled: true, total: true } })
    export default async () => {
      const it = useIt(), before = [it.scaled, it.total]
      useRate().rate = 30
      await it.$offload?.scaled.settled(); await it.$offload?.total.settled()
      if (it.$offload?.total.error) throw it.$offload.total.error
      return [...before, it.scaled, it.total]
    }`,
  ],
  'getters of an option store, with a variable of another file': [
    [3, 50],
    `import { rate } from './rate'
    const useIt = defineStore('it', { state: () => ({ n: 1 }), getters: { total: ({ n }) => n * rate.value }, offload: { total: true } })
    export default async () => {
      const it = useIt(), before = it.total
      rate.value = 50
      await it.$offload?.total.settled()
      if (it.$offload?.total.error) throw it.$offload.total.error
      return [before, it.total]
    }`,
    { 'rate.ts': `import { ref } from 'vue'; export const rate = ref(3)` },
  ],
})

describeApps('offloaded code gets only the code that it reaches', {
  'from a barrel, an object with methods, and a table with functions': [
    [['A'], [1, 2], ['name']],
    `import { shout, tools, columns } from './index'
    const useIt = defineStore('it', { actions: { work() { here(); return [['a'].map(shout), tools.order([2, 1]), Object.keys(columns)] } }, offload: { work: true } })
    export default () => useIt().work()`,
    {
      'index.ts': `export * from './text'; export { default as tools } from './tools'; export { isWide } from './screen'`,
      'text.ts': `export const shout = (word: string) => word.toUpperCase(), columns = { name: { show: () => alert(1) } }`,
      'tools.ts': `export default { compare: (a, b) => a - b, order(rows) { return rows.toSorted(this.compare) }, home: () => window.origin }`,
      'screen.ts': `import { isMainThread } from 'node:worker_threads'; export const isWide = isMainThread || process.exit(1)`,
    },
  ],
  'from a namespace that is merged with an enum, a function or a class': [
    ['B', 2, 0, 6, 4],
    `import { Box, double, Kind, Size } from './merged'
    const useIt = defineStore('it', {
      actions: { work() { here(); return [0].flatMap(() => [Kind.label(Kind.B), Kind.C, Size.Small, double(double.start), Box.of(4).n]) } },
      offload: { work: true },
    })
    export default () => useIt().work()`,
    {
      'merged.ts': `export enum Kind { A, B }
        export enum Kind { C = 2 }
        export namespace Kind { export const label = (kind: Kind) => Kind[kind] }
        export enum Size { Small }
        export namespace Size { export function ask() { return prompt('Size?') } }
        export function double(n: number) { return n * 2 }
        export namespace double { export const start = 3 }
        export class Box { constructor(public n: number) {} }
        export namespace Box { export const of = (n: number) => new Box(n) }`,
    },
  ],
  'with names that shadow each other, overloads and a default parameter': [
    [13, 1, 2, 7],
    `import { limit as other, pick } from './other'
    const limit = 3
    function f(n: number): number
    function f(n = limit) { const limit = 10; return n + limit }
    interface Box { n: number }
    const Box = { n: 7 }
    const useIt = defineStore('it', () => {
      const limit = ref(2)
      return { limit, work() { here(); const box: Box = Box; return [f(), pick({ other }), limit.value, box.n] } }
    }, { offload: { work: true } })
    export default () => useIt().work()`,
    { 'other.ts': `export const limit = 1; export const pick = ({ other = limit }) => other` },
  ],
  'with the counters that Istanbul has added': [
    [2],
    `function cov_1a() { const counts = { s: [0, 0] }; cov_1a = () => counts; return counts }
    const useIt = (cov_1a().s[0]++, defineStore('it', () => {
      const rows = (cov_1a().s[0]++, ref([]))
      function work() { cov_1a().s[1]++; here(); rows.value.push(2) }
      return { rows, work }
    }, { offload: { work: { pick: ['rows'] } } }))
    export default async () => (await useIt().work(), useIt().rows)`,
  ],
  'with the plugins and the locale that any file gives a package': [
    ['Januar', 0, 'January'],
    `import dayjs from 'dayjs'
    import { speak } from './set-up'
    const useIt = defineStore('it', { actions: { work() { here(); return [dayjs.utc(0).format('MMMM'), dayjs.utc(0).hour()] } }, offload: { work: true } })
    export default async () => { speak('de'); const first = await useIt().work(); speak('en'); return [...first, (await useIt().work())[0]] }`,
    {
      'set-up.ts': `import day from 'dayjs'\nimport utc from 'dayjs/plugin/utc'\nimport 'dayjs/locale/de'\nday.extend(utc)\nexport function speak(name) {\n day.locale(name) }`,
    },
  ],
})

describeApps('instances keep their methods', {
  'of dayjs, decimal.js and bignumber.js': [
    [[1, 5, 9], '0.33333', '6', true],
    `import dayjs from 'dayjs'
    import Decimal from 'decimal.js'
    import BigNumber from 'bignumber.js'
    const useIt = defineStore('it', {
      state: () => ({ times: [dayjs(5), dayjs(1)], part: new Decimal(1), coins: new BigNumber(2) }),
      actions: { work() { here(); this.times.sort((a, b) => a.diff(b)).push(dayjs(9)); this.part = this.part.div(3); this.coins = this.coins.times(3) } },
      offload: { work: true },
    })
    export default async () => {
      Decimal.set({ precision: 5 })
      const it = useIt()
      await it.work()
      return [it.times.map(Number), it.part.plus(0).toFixed(), it.coins.toFixed(), it.part instanceof Decimal]
    }`,
  ],
  'of a private class behind a factory, with a tag, and of one whose constructor needs the page': [
    ['$6', 'BOX'],
    `import { money, Box } from './things'
    const useIt = defineStore('it', {
      state: () => ({ price: money(2), box: new Box(), name: '' }),
      actions: { work() { here(); this.price = this.price.times(3); this.name = this.box.loud() } },
      offload: { work: true },
    })
    export default async () => (await useIt().work(), [useIt().price.text, useIt().name])`,
    {
      'things.ts': `
        class Money { static ONE = new Money(1); constructor(public n) {} times(k) { return new Money(this.n * k) } get text() { return '$' + this.n } get [Symbol.toStringTag]() { return 'Money' } }
        export const money = (n) => new Money(n)
        export class Box { name = 'box'; constructor() { if (!this.name) this.width = window.innerWidth } loud() { return this.name.toUpperCase() } }`,
    },
  ],
  'and those that a class keeps as constants keep their identity': [
    [true, true, 'done'],
    `import { Status } from './status'
    const useIt = defineStore('it', {
      state: () => ({ status: shallowRef(Status.Open) }),
      actions: { close() { here(); const was = this.status === Status.Open; this.status = Status.of('done'); return was } },
      offload: { close: true },
    })
    export default async () => [await useIt().close(), useIt().status === Status.Done, useIt().status.name]`,
    {
      'status.ts': `export class Status {
        private static readonly all: Status[] = []
        static readonly Open = new Status('open')
        static readonly Done = new Status('done')
        private constructor(readonly name: string) { Status.all.push(this) }
        static of(name) { return Status.all.find((each) => each.name === name) }
      }`,
    },
  ],
  'of a class that only `classes` names': [
    '6',
    `import { Amount } from './amount'
    const useIt = defineStore('it', {
      state: () => ({ coins: [] }),
      actions: { price(rate) { here(); for (const coin of this.coins) coin.worth = coin.amount.times(rate) } },
      offload: { price: { classes: { Amount } } },
    })
    export default async () => { useIt().coins = [{ amount: new Amount(2) }]; await useIt().price(3); return useIt().coins[0].worth.toFixed() }`,
    { 'amount.ts': `export { default as Amount } from 'bignumber.js'` },
  ],
})

describeApps('a static field', {
  'has the value that a static method has given it through `this`': [
    [30, 19],
    `import { Config, Money } from './statics'
    const useIt = defineStore('it', { actions: { work() { here(); return [Money.convert(10), Config.get().vat] } }, offload: { work: true } })
    export default () => { Money.setRate(3); Config.get().vat = 19; return useIt().work() }`,
    {
      'statics.ts': `export class Money { static rate = 1; static setRate(rate) { this.rate = rate } static convert(n) { return n * this.rate } }
        export class Config { static #one; vat = 1; static get() { return (this.#one ??= new Config()) } }`,
    },
  ],
  'stays in the worker if it is a memo, or is set as its file loads': [
    ['6'],
    `import { Units } from './units'
    const useIt = defineStore('it', { actions: { work() { here(); return [2].map((n) => String(Units.show(n))) } }, offload: { work: true } })
    export default () => useIt().work()`,
    {
      'units.ts': `export class Units {
          static readonly known = new Map()
          static init() { this.factor = 3 }
          static show(n) {
            this.format ??= new Intl.NumberFormat('en')
            if (!this.known.has(n)) this.known.set(n, this.format.format(n * this.factor))
            return this.known.get(n)
          }
        }
        Units.init()`,
    },
  ],
})

const COLUMNS = {
  'columns.ts': `export const columns = [
    { key: 'a', on: true, read: (row) => row.a },
    { key: 'b', on: true, read: (row) => row.b },
    { key: 'c', on: true, read: (row) => row.c, set: (row, n) => (row.c = n) },
  ]`,
}

describeApps('a table with functions', {
  'has the changes that either thread makes through another name': [
    [['b', 'c'], []],
    `import { columns } from './columns'
    const useIt = defineStore('it', { actions: { work() {
      here()
      const shown = columns.filter(({ on }) => on), keys = shown.map(({ key }) => key)
      for (const column of shown) column.on = false
      return keys
    } }, offload: { work: true } })
    export default async () => {
      const first = columns.find(({ key }) => key === 'a')
      first.on = false
      return [await useIt().work(), columns.filter(({ on }) => on)]
    }`,
    COLUMNS,
  ],
  'stays code if only a copy of the list changes, or if it is in a ref and stays as it is': [
    [3, 2, 1],
    `import { columns } from './columns'
    const useIt = defineStore('it', () => {
      const shown = ref(columns)
      function work() {
        here()
        const copy = columns.filter(({ on }) => on)
        copy.reverse(); [...columns].sort(); copy.length = 3
        const last = columns.at(-1)
        last.set({}, 1)
        return copy.map(({ read }) => read({ a: 1, b: 2, c: 3 }))
      }
      return { shown, work }
    }, { offload: { work: true } })
    export default () => useIt().work()`,
    COLUMNS,
  ],
})

it('throws for a table with functions that has changed through a ref', async () => {
  const main = `import { createPinia } from 'pinia'; import { defineStore } from 'pinia-offload'; import { ref } from 'vue'
    import { columns } from './columns'
    export default defineStore('it', () => {
      const work = () => columns.filter(({ on }) => on).map(({ read }) => read({}))
      return { shown: ref(columns), work }
    }, { offload: { work: true } })(createPinia())`
  const { default: store } = await importProject({ 'main.ts': main, ...COLUMNS }, 'worker')
  store.shown[0].on = false
  await expect(store.work()).rejects.toThrow('`columns` has changed on the page')
})

it.each(['(note.isShown = false)', 'notes.value.shift()', '(notes.value = [])', 'count.value++'])(
  "logs %s in a setup store's timer after the action has ended",
  async (write) => {
    const main = `import { createPinia } from 'pinia'; import { defineStore } from 'pinia-offload'; import { ref } from 'vue'
    export default defineStore('it', () => {
      const notes = ref([{ isShown: true }])
      const count = ref(0)
      async function work() { const [note] = notes.value; setTimeout(() => ${write}, 50); await null }
      return { notes, work }
    }, { offload: { work: true } })(createPinia())`
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => log.mockRestore())
    const { default: store } = await importProject({ 'main.ts': main }, 'inline')
    await store.work()
    await expect.poll(() => String(log.mock.calls), { timeout: 5000 }).toContain('after it had ended')
  },
)
