import { defineStore as definePlainStore } from 'pinia'
import { defineStore } from 'pinia-offload'
import { makeOrders, type Order } from './data'

export type SortKey = keyof Order | 'total'

// Try another size with ?rows=500000.
const asked = Number(new URLSearchParams(location.search).get('rows'))
const COUNT = asked >= 1 ? Math.min(asked, 1_000_000) : 100_000

/** An app would call `defineStore` directly. The demo defines the same store twice, to compare the two. */
const ordersWith = (define: typeof defineStore) =>
  define('orders', {
    state: () => ({
      rows: makeOrders(COUNT),
      query: '',
      region: '',
      sortKey: 'id' as SortKey,
      descending: false,
    }),

    getters: {
      visible({ rows, query, region, sortKey, descending }): Order[] {
        const words = query.toLowerCase().split(/\s+/).filter(Boolean)
        const matches = rows.filter((row) => {
          const text = `${row.id} ${row.product} ${row.city}`.toLowerCase()
          return (!region || row.region === region) && words.every((word) => text.includes(word))
        })
        const valueOf = (row: Order) => (sortKey === 'total' ? row.qty * row.price : row[sortKey])
        const sign = descending ? -1 : 1
        return matches.sort((a, b) => (valueOf(a) < valueOf(b) ? -sign : valueOf(a) > valueOf(b) ? sign : 0))
      },

      revenue(): Record<string, number> {
        const byRegion: Record<string, number> = {}
        for (const { region, qty, price } of this.visible)
          byRegion[region] = (byRegion[region] ?? 0) + qty * price
        return byRegion
      },
    },

    actions: {
      sortBy(key: SortKey) {
        this.descending = this.sortKey === key && !this.descending
        this.sortKey = key
      },

      reprice(percent: number) {
        for (const row of this.visible) row.price = Math.round(row.price * (1 + percent / 100))
      },

      /** Simulates many years of sales, each drawn at random from the orders shown. */
      forecast(years: number): [low: number, high: number] {
        const totals = Float64Array.from(this.visible, (row) => row.qty * row.price)
        const outcomes = new Float64Array(years)
        let seed = 1
        for (let year = 0; year < years; year++) {
          let revenue = 0
          for (let order = 0; order < totals.length; order++) {
            seed = (Math.imul(seed, 1664525) + 1013904223) | 0
            revenue += totals[(((seed >>> 0) / 2 ** 32) * totals.length) | 0]
          }
          outcomes[year] = revenue
          this.$task?.progress((year + 1) / years)
        }
        outcomes.sort()
        return [outcomes[Math.floor(years * 0.05)], outcomes[Math.floor(years * 0.95)]]
      },
    },

    // This is all it takes. With `initial`, not even the first result is computed on the page.
    offload: { visible: { initial: [] }, revenue: { initial: {} }, reprice: true, forecast: true },
  })

export const useOrders = ordersWith(defineStore)

/** Pinia's own `defineStore` ignores `offload`, so this store has neither `$offload` nor `$task`. */
export const usePlainOrders = ordersWith(definePlainStore as typeof defineStore)
