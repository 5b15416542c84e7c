import { lazily } from '../store'
import { definer } from './definer'
import type { DefineStore } from './types'

/**
 * Pinia's `defineStore`, plus the `offload` option. A getter named in it is recomputed in a worker. An action named
 * in it runs in a worker, and returns a promise.
 *
 * @example
 * const useOrders = defineStore('orders', {
 *   state: () => ({ rows: [], query: '' }),
 *   getters: {
 *     visible: ({ rows, query }) => rows.filter((row) => row.customer.includes(query)),
 *   },
 *   actions: {
 *     reprice(rate) {
 *       for (const row of this.rows) row.total = row.qty * row.price * rate
 *     },
 *   },
 *   offload: { visible: true, reprice: true },
 * })
 */
export const defineStore: DefineStore = /* @__PURE__ */ definer({
  name: 'pinia',
  load: /* @__PURE__ */ lazily(() => import('./worker-source')),
})
