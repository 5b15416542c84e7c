// The least that the page must do for each interaction, however a worker is used: write the state, and render. A twin
// of the state gives each answer before the clock starts, so nothing is compared, sent or decoded.
import { defineStore } from 'pinia'
import { reactive, shallowRef, toRaw } from 'vue'
import { actions, getters, interactions } from './app-store.js'
import { makeRows } from './workloads.js'

const ROWS_IN_A_SLICE = 2000

const nextTask = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = resolve
    port2.postMessage(0)
  })

let twin
let order
let revenue

const WRITES = {
  // It wakes no reader of a field, which a library would have to.
  reprice: ({ rows }) => rows.forEach((row, id) => (row.total = twin.rows[id].total)),
  // The action must get its arguments as they were at the call.
  setRows: (state, input) => void (state.rows = input.map((row) => ({ ...row }))),
  async importCsv(state) {
    const rows = []
    for (const row of twin.rows) if (rows.push({ ...row }) % ROWS_IN_A_SLICE === 0) await nextTask()
    state.rows = rows
  },
}

function answer() {
  twin.visible = getters.visible(twin)
  order = twin.visible.map(({ id }) => id)
  revenue = getters.revenue.call(twin)
}

export const floor = {
  define(size) {
    const state = () => ({ rows: makeRows(size), query: '', sortKey: 'id' })
    twin = { ...state(), ...actions }
    answer()
    return defineStore('table', { state: () => ({ ...state(), visible: shallowRef([]), revenue: 0 }) })
  },

  before(workload, k) {
    // New rows for the twin would be young garbage, whose collection would be charged to the floor.
    if (interactions[workload].input) for (const row of twin.rows) row.total = k
    else interactions[workload].run(twin, k)
    answer()
  },

  async run(store, workload, k, input) {
    if (!WRITES[workload]) return interactions[workload].run(store, k)
    const state = { rows: toRaw(store.rows) }
    await WRITES[workload](state, input)
    store.rows = state.rows
  },

  finish(store) {
    const rows = toRaw(store.rows)
    store.$patch((state) => Object.assign(state, { visible: reactive(order.map((id) => rows[id])), revenue }))
  },
}
