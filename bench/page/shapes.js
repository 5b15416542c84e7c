// Every workload as `{ state(size), action(k) }`, with the `offload` options that it needs, and a
// plain action to run `before` it.
import { actions, makeRows } from './workloads.js'

const table = (size) => ({ rows: makeRows(size), visible: [], totals: {} })

/** A binary tree of `size` nodes: 17 levels for 100,000. */
function makeTree(size, id = 0) {
  const children = [2 * id + 1, 2 * id + 2].filter((child) => child < size)
  return { id, weight: id % 7, sum: 0, children: children.map((child) => makeTree(size, child)) }
}

export const shapes = {
  ...Object.fromEntries(Object.entries(actions).map(([name, action]) => [name, { state: table, action }])),

  replace: {
    state: table,
    action(k) {
      this.rows = this.rows.map((row) => ({ ...row, total: row.qty * k, note: `order note ${row.id}.${k}` }))
    },
  },

  proxies: {
    state: table,
    // On the main thread this leaves a list of Vue's proxies in the state.
    before() {
      this.visible = this.rows.filter(() => true)
    },
    action: actions.reprice,
  },

  map: {
    state: (size) => ({ byKey: new Map(makeRows(size).map((row) => [`order-${row.id}`, row])) }),
    action(k) {
      for (const row of this.byKey.values()) if (row.id % 100 === k) row.total = row.qty * row.price
      this.byKey.set(`copy-${k}`, { ...this.byKey.get('order-0') })
      this.byKey.delete(`order-${k}`)
    },
  },

  tree: {
    state: (size) => ({ root: makeTree(size) }),
    action(k) {
      const rollUp = (node) => {
        if (node.id % 100 === k) node.weight += k
        node.sum = node.children.reduce((sum, child) => sum + rollUp(child), node.weight)
        return node.sum
      }
      rollUp(this.root)
    },
  },

  bytes: {
    // 32 MB at the usual size of 100,000.
    state: (size) => ({ samples: new Float64Array(size * 40).map((_, index) => index % 1000) }),
    action(k) {
      const step = Math.floor(this.samples.length / 8)
      for (let index = 0; index < this.samples.length; index += step) this.samples[index] += k
    },
  },

  frozen: {
    state: (size) => ({ rows: Object.freeze(makeRows(size).map(Object.freeze)), totals: {} }),
    action: actions.aggregate,
  },

  pick: {
    state: table,
    offload: { pick: ['totals'] },
    action(k) {
      this.totals = { calls: k }
    },
  },
}
