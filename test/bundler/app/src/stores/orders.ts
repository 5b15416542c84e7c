import { sumBy } from 'lodash-es'
import { acceptHMRUpdate } from 'pinia'
import { defineStore } from 'pinia-offload'
import { Money } from '@/lib/money'
import { router } from '../lib/router'

enum Tax {
  Standard = 2,
}

const inWorker = (): boolean => 'WorkerGlobalScope' in globalThis

document.title = 'Orders'

export const useOrders = defineStore('orders', {
  state: () => ({ rows: [{ price: new Money(10) }, { price: new Money(20) }] }),
  getters: {
    total: (state) => sumBy(state.rows, (row) => row.price.cents),
    page: () => router.start,
  },
  actions: {
    async reprice() {
      const { discount } = await import('../lib/discount')
      for (const row of this.rows) row.price = row.price?.times(Tax.Standard)
      return { total: this.total - discount, inWorker: inWorker() }
    },
    fail() {
      throw new RangeError('Out of stock')
    },
  },
  offload: { reprice: true, fail: true },
})

if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(useOrders, import.meta.hot))
