import { defineStore } from 'pinia-offload'
import { makeOrders } from './data.js'

/** Ordinary Pinia actions. They reach everything through `this`, so a worker can run them as they are. */
export const actions = {
  search(text, region) {
    this.filter = { words: text.toLowerCase().split(/\s+/).filter(Boolean), region }
    this.applyFilter()
    this.summarise()
  },

  sort(key) {
    const descending = this.order.key === key && !this.order.descending
    const sign = descending ? -1 : 1
    this.rows.sort((a, b) => (a[key] < b[key] ? -sign : a[key] > b[key] ? sign : 0))
    this.order = { key, descending }
    this.applyFilter()
  },

  reprice(percent) {
    for (const row of this.visible) {
      row.price = Math.round(row.price * (1 + percent / 100))
      row.total = row.qty * row.price
    }
    this.summarise()
  },

  /** Simulates many years of sales, each drawn at random from the orders shown. */
  forecast(years) {
    const totals = Float64Array.from(this.visible, (row) => row.total)
    const outcomes = new Float64Array(years)
    let seed = 1
    for (let year = 0; year < years; year++) {
      let revenue = 0
      for (let order = 0; order < totals.length; order++) {
        seed = (Math.imul(seed, 1664525) + 1013904223) | 0
        revenue += totals[(((seed >>> 0) / 2 ** 32) * totals.length) | 0]
      }
      outcomes[year] = revenue
      this.$task.progress((year + 1) / years)
    }
    outcomes.sort()
    this.outlook = { low: outcomes[Math.floor(years * 0.05)], high: outcomes[Math.floor(years * 0.95)] }
  },

  applyFilter() {
    const { words, region } = this.filter
    this.visible = this.rows.filter((row) => {
      if (region && row.region !== region) return false
      const text = `${row.id} ${row.product} ${row.city}`.toLowerCase()
      return words.every((word) => text.includes(word))
    })
  },

  summarise() {
    const revenue = {}
    for (const row of this.visible) revenue[row.region] = (revenue[row.region] ?? 0) + row.total
    this.revenue = revenue
    this.outlook = null
  },
}

export const useOrders = defineStore('orders', {
  state() {
    const rows = makeOrders(100_000)
    const state = {
      rows,
      visible: [...rows],
      filter: { words: [], region: '' },
      order: { key: 'id', descending: false },
      revenue: {},
      outlook: null,
    }
    actions.summarise.call(state)
    return state
  },
  actions,
  // This is all it takes. `applyFilter` and `summarise` run wherever their caller does.
  offload: { search: { concurrency: 'latest' }, sort: true, reprice: true, forecast: true },
})
