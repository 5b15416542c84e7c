// A table's store as apps write it, and what a user does with it. Interaction k = 1, 2, 3, ...
import { makeRows } from './workloads.js'

export const getters = {
  visible({ rows, query, sortKey }) {
    const matches = rows.filter((row) => row.customer.includes(query))
    return matches.sort((a, b) => (a[sortKey] < b[sortKey] ? -1 : a[sortKey] > b[sortKey] ? 1 : 0))
  },
  revenue() {
    return this.visible.reduce((sum, row) => sum + row.total + row.qty, 0)
  },
}

export const actions = {
  reprice(rate) {
    for (const row of this.rows) row.total = row.qty * row.price * rate
  },
  setRows(rows) {
    this.rows = rows.filter((row) => row.qty > 0)
  },
  importCsv(csv) {
    this.rows = csv.split('\n').map((line) => {
      const [id, customer, region, qty, price, total, paid, note] = line.split(',')
      return {
        id: +id,
        customer,
        region,
        qty: +qty,
        price: +price,
        total: +total,
        paid: paid === 'true',
        note,
      }
    })
  },
}

const freshRows = (size, k) => makeRows(size).map((row) => ({ ...row, total: k }))
const toCsv = (rows) => rows.map((row) => Object.values(row).join()).join('\n')

/** `input` is made before the clock starts. Those that are `inPlace` leave a `shallowRef` to be triggered. */
export const interactions = {
  type: { run: (store, k) => void (store.query = k % 2 ? 'r 1' : 'r ') },
  sortBy: { run: (store, k) => void (store.sortKey = k % 2 ? 'price' : 'customer') },
  editCell: { inPlace: true, run: (store, k) => void (store.visible[3].qty += k) },
  reprice: { inPlace: true, run: (store, k) => store.reprice(k) },
  setRows: { input: freshRows, run: (store, _, rows) => store.setRows(rows) },
  importCsv: { input: (size, k) => toCsv(freshRows(size, k)), run: (store, _, csv) => store.importCsv(csv) },
}
