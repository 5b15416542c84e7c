import { createPinia, defineStore as definePlainStore } from 'pinia'
import { defineStore } from 'pinia-offload'
import { createApp, h, nextTick, shallowRef, toRaw, triggerRef } from 'vue'
import { floor } from './app-floor.js'
import { actions, getters, interactions } from './app-store.js'
import { attachDevtools, persistence } from './app-tools.js'
import { fingerprint } from './fingerprint.js'
import { startHeartbeat, timesOfCall } from './heartbeat.js'
import { markedCall, settle } from './timing.js'
import { makeRows } from './workloads.js'

const ROWS_SHOWN = 50

const options = (size, hold = (rows) => rows) => ({
  state: () => ({ rows: hold(makeRows(size)), query: '', sortKey: 'id' }),
  getters,
  actions,
})

const offloaded = (visible, revenue) => ({
  define: (size) =>
    defineStore('table', {
      ...options(size),
      offload: { visible, revenue, reprice: true, setRows: true, importCsv: true },
    }),
  async finish(store) {
    await store.$offload.visible.settled()
    await store.$offload.revenue.settled()
  },
})

/** Each contender defines the store, and says what it takes to `finish` an interaction. */
const contenders = {
  plain: { define: (size) => definePlainStore('table', options(size)) },
  shallow: {
    define: (size) => definePlainStore('table', options(size, shallowRef)),
    finish: (store, { inPlace }) => inPlace && triggerRef(toRaw(store.$state).rows),
  },
  offload: offloaded(true, true),
  // The page never runs these getters, so Vue never tracks the rows.
  initial: offloaded({ initial: [] }, { initial: 0 }),
  floor,
}

function render({ visible, revenue }) {
  const cells = (row) => Object.values(row).map((value) => h('td', String(value)))
  const rows = visible.slice(0, ROWS_SHOWN).map((row) => h('tr', { key: row.id }, cells(row)))
  return h('table', [h('caption', `${visible.length} rows, ${revenue.toFixed(2)}`), h('tbody', rows)])
}

let testCase
let store
let shown

async function interact(k, input) {
  const { workload, contender } = testCase
  const interaction = interactions[workload]
  const { run, finish } = contenders[contender]
  const call = run ? run(store, workload, k, input) : interaction.run(store, k, input)
  // A plain store must not get a turn to render between its edit and its `triggerRef`.
  if (call) await call
  await finish?.(store, interaction)
  await nextTick()
  // Read as the clock stops, so that a contender that shows its result later is caught.
  shown = document.body.textContent
}

window.bench = {
  async prepare(given) {
    testCase = given
    const { suite, size, contender } = testCase
    const openDevtools = await attachDevtools()
    const pinia = createPinia()
    const app = createApp(() => render(store)).use(pinia)
    if (suite === 'persisted') pinia.use(persistence())
    store = contenders[contender].define(size)(pinia)
    app.mount('#app')
    if (suite === 'devtools') await openDevtools()
    await contenders[contender].finish?.(store, {})
    await settle()
  },
  async call(k) {
    contenders[testCase.contender].before?.(testCase.workload, k)
    const input = interactions[testCase.workload].input?.(testCase.size, k)
    await settle()
    await markedCall(() => interact(k, input), k)
  },
  fingerprint: () => fingerprint([store.rows, shown]),
  startHeartbeat,
  timesOfCall,
}
