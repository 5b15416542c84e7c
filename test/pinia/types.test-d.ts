import {
  acceptHMRUpdate,
  mapActions,
  mapState,
  mapStores,
  mapWritableState,
  storeToRefs,
  type Store,
  type StoreDefinition,
  type StoreGeneric,
} from 'pinia'
import {
  defineStore,
  warmUp,
  type OffloadGetterStatus,
  type OffloadProperties,
  type OffloadStatus,
  type OffloadStoreDefinition,
  type OffloadTask,
} from 'pinia-offload'
import { expectTypeOf } from 'vitest'
import { computed, ref, type Ref } from 'vue'

const useOrders = defineStore('orders', {
  state: () => ({ rows: [] as { total: number }[] }),
  getters: { count: (state) => state.rows.length },
  actions: {
    reprice(rate: number) {
      this.$task.progress(rate)
      for (const row of this.rows) row.total *= rate
      return this.count
    },
    async load() {
      return 'done'
    },
    plain() {
      expectTypeOf(this.reprice(1)).toEqualTypeOf<Promise<number>>()
      return true
    },
  },
  offload: { reprice: { pick: ['rows'], conflict: 'retry' }, load: true },
})

const orders = useOrders()
expectTypeOf(orders.reprice).toEqualTypeOf<(rate: number) => Promise<number>>()
expectTypeOf(orders.load()).toEqualTypeOf<Promise<string>>()
expectTypeOf(orders.plain()).toExtend<boolean>()
expectTypeOf(orders.$offload.reprice.pending).toEqualTypeOf<boolean>()
expectTypeOf(storeToRefs(orders).count.value).toEqualTypeOf<number>()
expectTypeOf(mapActions(useOrders, ['reprice']).reprice(1)).toEqualTypeOf<Promise<number>>()
void warmUp(orders)
// @ts-expect-error: it is not offloaded
void orders.$offload.plain

// @ts-expect-error: no such action
defineStore('a', { actions: { work() {} }, offload: { wrok: true } })
// @ts-expect-error: no such option
defineStore('b', { actions: { work() {} }, offload: { work: { timout: 1 } } })
// @ts-expect-error: no such state key
defineStore('c', { state: () => ({ n: 0 }), actions: { work() {} }, offload: { work: { pick: ['m'] } } })

function setup() {
  const n = ref(0)
  return { n, double: computed(() => n.value * 2), add: (by: number) => (n.value += by), peek: () => n.value }
}
const counter = defineStore('counter', setup, { offload: { add: true } })()
expectTypeOf(counter.add(1)).toEqualTypeOf<Promise<number>>()
expectTypeOf(counter.peek()).toEqualTypeOf<number>()
expectTypeOf(storeToRefs(counter).n).toExtend<Ref<number>>()
defineStore('d', setup, { offload: { double: true } })

expectTypeOf(defineStore('e', { actions: { work: () => 1 } })().work()).toExtend<number>()

// Getters, page calls and transactions, in an option store.
const useTable = defineStore('table', {
  state: () => ({ rows: [] as { total: number }[], least: 0 }),
  getters: {
    visible: ({ rows, least }) => rows.filter((row) => row.total >= least),
    revenue(): number {
      return this.visible.reduce((sum, row) => sum + row.total, 0)
    },
    size: ({ rows }): 'small' | 'large' => (rows.length > 9 ? 'large' : 'small'),
    isBusy(): boolean {
      return this.$offload.visible.pending
    },
  },
  actions: {
    fetchRows(page: number) {
      return [{ total: page + this.least }]
    },
    async load() {
      expectTypeOf(this.fetchRows(1)).toEqualTypeOf<{ total: number }[]>()
      this.rows = await this.fetchRows(1)
      await this.$offload.revenue.settled()
      return this.revenue
    },
  },
  offload: {
    visible: { initial: [], pick: ['rows', 'least'] },
    revenue: true,
    size: { initial: 'small' },
    load: { transaction: false },
    fetchRows: 'main',
  },
})
const table = useTable()
expectTypeOf(table.visible).toEqualTypeOf<{ total: number }[]>()
expectTypeOf(table.revenue).toEqualTypeOf<number>()
expectTypeOf(table.load()).toEqualTypeOf<Promise<number>>()
expectTypeOf(table.fetchRows(1)).toEqualTypeOf<{ total: number }[]>()
expectTypeOf(table.$offload.visible).toEqualTypeOf<OffloadGetterStatus>()
expectTypeOf(table.$offload.load).toEqualTypeOf<OffloadStatus>()
expectTypeOf<keyof typeof table.$offload>().toEqualTypeOf<'visible' | 'revenue' | 'size' | 'load'>()
expectTypeOf(storeToRefs(table)).not.toHaveProperty('$offload')
table.$onAction(({ name }) => expectTypeOf(name).toEqualTypeOf<'load' | 'fetchRows'>())

const state = (): { n: number } => ({ n: 0 })
defineStore('f', {
  state,
  getters: { twice: ({ n }) => n * 2 },
  actions: { one: () => 1 },
  offload: { twice: true },
})
defineStore('g', { state, getters: { twice: ({ n }) => n * 2 }, offload: { twice: { initial: 0 } } })
// @ts-expect-error: not of the getter's type
defineStore('h', { state, getters: { twice: ({ n }) => n * 2 }, offload: { twice: { initial: 'none' } } })
// @ts-expect-error: an option of actions
defineStore('i', { state, getters: { twice: ({ n }) => n * 2 }, offload: { twice: { transaction: false } } })
// @ts-expect-error: a getter cannot be a page call
defineStore('j', { state, getters: { twice: ({ n }) => n * 2 }, offload: { twice: 'main' } })
// @ts-expect-error: an option of getters
defineStore('k', { actions: { work() {} }, offload: { work: { initial: 0 } } })
// @ts-expect-error: no such getter
defineStore('l', { state, getters: { twice: ({ n }) => n * 2 }, offload: { twise: true } })

// The same in a setup store.
const useWords = defineStore(
  'words',
  ({ $task }) => {
    expectTypeOf($task).toEqualTypeOf<OffloadTask>()
    const text = ref('')
    return {
      text,
      words: computed(() => text.value.split(' ')),
      count: () => text.value.length,
      ask: () => 'yes',
    }
  },
  { offload: { words: { initial: [] }, count: { transaction: true, pick: ['text'] }, ask: 'main' } },
)
const words = useWords()
expectTypeOf(words.words).toEqualTypeOf<string[]>()
expectTypeOf(words.count()).toEqualTypeOf<Promise<number>>()
expectTypeOf(words.ask()).toExtend<string>()
expectTypeOf(words.$offload).toEqualTypeOf<{
  readonly words: OffloadGetterStatus
  readonly count: OffloadStatus
}>()
// @ts-expect-error: not of the getter's type
defineStore('m', setup, { offload: { double: { initial: 'none' } } })
// @ts-expect-error: it is state
defineStore('n', setup, { offload: { n: true } })
// @ts-expect-error: no such action
defineStore('o', ({ $task }) => ({ work: () => $task.progress(1) }), { offload: { wrok: true } })

// Pinia's helpers.
const mapped = mapStores(useTable, useWords)
expectTypeOf(mapped.tableStore().$offload.visible).toEqualTypeOf<OffloadGetterStatus>()
expectTypeOf(mapped.tableStore().load()).toEqualTypeOf<Promise<number>>()
expectTypeOf(mapped.wordsStore().$offload.count).toEqualTypeOf<OffloadStatus>()
expectTypeOf(mapped.wordsStore().words).toEqualTypeOf<string[]>()
void warmUp(mapped.tableStore())
expectTypeOf(mapState(useTable, ['revenue']).revenue()).toEqualTypeOf<number>()
expectTypeOf(mapState(useWords, ['words']).words()).toEqualTypeOf<string[]>()
expectTypeOf(mapState(useTable, { busy: (store) => store.$offload.load.pending }).busy()).toBeBoolean()
expectTypeOf(mapWritableState(useTable, ['least']).least.get()).toBeNumber()
acceptHMRUpdate(useTable, undefined)

// Types that are written out.
type Counting = { add(by: number): number }
type NoGetters = Record<never, never>
const useNamed = defineStore<'p', { n: number }, NoGetters, Counting, 'add'>('p', {
  state,
  actions: {
    add(by) {
      return (this.n += by)
    },
  },
  offload: { add: true },
})
useNamed satisfies OffloadStoreDefinition<'p', { n: number }, NoGetters, Counting, 'add'>
useNamed satisfies StoreDefinition<'p', { n: number }, NoGetters, { add(by: number): Promise<number> }>
useNamed() satisfies Store<'p', { n: number }, NoGetters, { add(by: number): Promise<number> }>
useNamed() satisfies OffloadProperties<'add'>
table satisfies ReturnType<typeof useTable> satisfies StoreGeneric
words satisfies ReturnType<typeof useWords> satisfies StoreGeneric
mapped.tableStore() satisfies ReturnType<typeof useTable>
expectTypeOf<ReturnType<typeof useTable>['$offload']>().toEqualTypeOf<typeof table.$offload>()
defineStore<'q', ReturnType<typeof setup>, 'add'>('q', setup, { offload: { add: true } })

// An async action keeps its type parameters.
const generic = defineStore('generic', {
  actions: {
    async first<Item>(items: Item[]) {
      return items[0]
    },
    parse: (text: string) => JSON.parse(text),
    refuse(): never {
      throw new Error()
    },
  },
  offload: { first: true, parse: true, refuse: true },
})()
expectTypeOf(generic.first(['a'])).toEqualTypeOf<Promise<string>>()
expectTypeOf(generic.parse('1')).resolves.toBeAny()
expectTypeOf(generic.refuse).returns.toEqualTypeOf<Promise<never>>()
