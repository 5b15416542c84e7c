import { createPinia, setActivePinia } from 'pinia'
import { nextTick } from 'vue'
import { contenders } from './contenders.js'
import { fingerprint } from './fingerprint.js'
import { shapes } from './shapes.js'
import { mountTable } from './table.js'
import { markedCall, settle } from './timing.js'

let state
let subject

async function callAndRender(k) {
  await subject.call(k)
  await nextTick()
}

window.bench = {
  /** Builds the data apart from its store, so that the state's own heap can be read. */
  build({ workload, size }) {
    state = shapes[workload].state(size)
  },
  async prepare({ suite, workload, contender }) {
    setActivePinia(createPinia())
    subject = contenders[contender](state, { name: workload, ...shapes[workload] })
    shapes[workload].before?.call(subject.store)
    if (suite === 'mounted') mountTable(subject.store)
    await settle()
  },
  call: (k) => markedCall(callAndRender, k),
  fingerprint: () => fingerprint([subject.store.$state, document.body.textContent]),
}
