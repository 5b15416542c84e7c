// Writes one field of each row through Vue's proxies. The offloaded store has a current getter over `readRows`,
// so the library is noticing writes. The plain store has no getter, so not even Vue is tracking them.
import { createPinia, defineStore as definePlainStore } from 'pinia'
import { defineStore } from 'pinia-offload'
import { watchEffect } from 'vue'
import { fingerprint } from './fingerprint.js'
import { markedCall, settle } from './timing.js'
import { makeRows } from './workloads.js'

const offloaded = (sum) => (state) => {
  const store = defineStore('writes', {
    state,
    getters: { sum: ({ readRows }) => readRows.reduce((sum, row) => sum + row.total, 0) },
    offload: { sum },
  })(createPinia())
  watchEffect(() => (document.title = store.sum))
  return store
}

const contenders = {
  plain: (state) => definePlainStore('writes', { state })(createPinia()),
  offload: offloaded(true),
  // The page never runs this getter, which shows what a first read adds to each later write.
  initial: offloaded({ initial: 0 }),
}

let store
let rows

function write(k) {
  for (const row of rows) row.total = k
}

window.bench = {
  prepare({ workload, size, contender }) {
    store = contenders[contender](() => ({ readRows: makeRows(size), otherRows: makeRows(size) }))
    // Getting the proxies beforehand leaves only the writes to be timed.
    rows = [...store[workload]]
  },
  async call(k) {
    await store.$offload?.sum.settled()
    await settle()
    await markedCall(write, k)
  },
  fingerprint: () => fingerprint(store.$state),
}
