import { mapActions, storeToRefs } from 'pinia'
import { defineStore, warmUp } from 'pinia-offload'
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
