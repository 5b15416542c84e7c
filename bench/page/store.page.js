import { createPinia, setActivePinia } from 'pinia'
import { nextTick } from 'vue'
import { contenders } from './contenders.js'
import { fingerprint } from './fingerprint.js'
import { shapes } from './shapes.js'
import { markedCall, settle } from './timing.js'

let subjects

async function callEach(k) {
  for (const { call } of subjects) await call(k)
  await nextTick()
}

window.bench = {
  async prepare({ workload, size, contender }) {
    setActivePinia(createPinia())
    const shape = { name: workload, ...shapes[workload] }
    subjects = shape.states(size).map((state, index) => contenders[contender](`bench${index}`, state, shape))
    await settle()
  },
  call: (k) => markedCall(callEach, k),
  fingerprint: () => fingerprint(subjects.map(({ store }) => store.$state)),
}
