// The worker half of the two bridges that one would write by hand.
import { expose } from 'comlink'
import { enableMapSet, enablePatches, produceWithPatches, setAutoFreeze } from 'immer'
import { shapes } from './shapes.js'

enableMapSet()
enablePatches()
// Freezing a copy that is about to be thrown away would only slow this contender down.
setAutoFreeze(false)

expose({
  copy(workload, state, k) {
    shapes[workload].action.call(state, k)
    return state
  },
  patches(workload, state, k) {
    return produceWithPatches(state, (draft) => void shapes[workload].action.call(draft, k))[1]
  },
})
