// Every workload as `{ states(size), action(k) }`, with one state for each store that it needs.
import { actions, makeRows } from './workloads.js'

const ROWS_IN_A_SMALL_STORE = 1000

const table = (size) => ({ rows: makeRows(size), visible: [], totals: {} })
const oneTable = (size) => [table(size)]

/** A binary tree of `size` nodes: 17 levels for 100,000. */
function makeTree(size, id = 0) {
  const children = [2 * id + 1, 2 * id + 2].filter((child) => child < size)
  return { id, weight: id % 7, children: children.map((child) => makeTree(size, child)) }
}

const loading = {
  states: oneTable,
  async action(k) {
    this.visible = [this.rows[0], ...(await this.fetchRows(k))]
  },
  siblings: {
    fetchRows(k) {
      return [{ id: -k }]
    },
  },
}

export const shapes = {
  ...Object.fromEntries(
    Object.entries(actions).map(([name, action]) => [name, { states: oneTable, action }]),
  ),

  // These four read everything and change as much at any size, so that only the state grows.
  tree: {
    states: (size) => [{ root: makeTree(size), sum: 0 }],
    action(k) {
      const weigh = (node) => node.children.reduce((sum, child) => sum + weigh(child), node.weight)
      let leaf = this.root
      while (leaf.children.length) leaf = leaf.children[0]
      leaf.weight += k
      this.sum = weigh(this.root)
    },
  },
  map: {
    states: (size) => [{ byKey: new Map(makeRows(size).map((row) => [`order-${row.id}`, row])) }],
    action(k) {
      let total = 0
      for (const row of this.byKey.values()) total += row.qty * row.price
      this.byKey.set(`sum-${k}`, { ...this.byKey.get('order-0'), total })
      this.byKey.delete(`order-${k}`)
    },
  },
  dictionary: {
    states: (size) => [{ byKey: Object.fromEntries(makeRows(size).map((row) => [`order-${row.id}`, row])) }],
    action(k) {
      let total = k
      for (const row of Object.values(this.byKey)) total += row.qty * row.price
      this.byKey['order-0'].total = total
    },
  },
  stores: {
    states: (size) =>
      Array.from({ length: Math.ceil(size / ROWS_IN_A_SMALL_STORE) }, () => table(ROWS_IN_A_SMALL_STORE)),
    action: actions.aggregate,
  },

  noPageCall: loading,
  pageCall: { ...loading, offload: { fetchRows: 'main' } },
}
